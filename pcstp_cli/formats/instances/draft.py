"""What a reader makes of a file, and the user's options that are applied to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral

from numpy.typing import ArrayLike

from pcstp_cli.errors import InputError
from pcstp_cli.formats.text.names import StopIndex
from pcstp_cli.model import validation
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.goals import GOALS
from pcstp_cli.model.instance import Instance
from pcstp_cli.model.min_prize import parse


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options of `read` that override the file. What can be checked without it is checked."""

    min_prize: float | str | None
    depot: str | int | None
    end: str | int | None
    closed: bool
    max_length: float | None
    speed: float | None
    goal: str | None
    service: ArrayLike | None = None

    def __post_init__(self) -> None:
        if self.min_prize is not None:
            parse(self.min_prize)
        if self.goal is not None:
            validation.choice("goal", self.goal, GOALS)
        validation.route_shape(None if self.end is None else 0, self.closed, 0, 1)
        validation.length_limit(self.max_length)
        validation.speed(self.speed, great_circle=True)

    @property
    def ignores_cost_limit(self) -> bool:
        """A minimum prize alone turns a TSPLIB orienteering file into a plain PCTSP."""
        return self.min_prize is not None and self.goal is None and self.max_length is None


@dataclass(kw_only=True)
class Draft:
    """The arguments of `Instance`, as far as the file gives them."""

    labels: Sequence[str | int]
    costs: Floats | None = None
    coordinates: Floats | None = None
    metric: str = "euclidean"
    prizes: Floats | None = None
    penalties: Floats | None = None
    service: ArrayLike | None = None
    required: Flags | None = None
    depot: int = 0
    end: int | None = None
    min_prize: float | str | None = None
    max_length: float | None = None
    name: str = "stdin"
    comment: str = ""

    def instance(self, request: Request) -> Instance:
        """The instance, with each of the user's options in place of what the file says."""
        draft = replace(self, end=self.end if request.closed else None)
        if request.depot is not None:
            draft.depot = self._find("--depot", str(request.depot))
        if isinstance(request.end, Integral):
            draft.end = validation.position("end", request.end, len(self.labels))
        elif request.end is not None:
            draft.end = self._find("--end", str(request.end))
        for name in ("min_prize", "max_length", "service"):
            if (value := getattr(request, name)) is not None:
                setattr(draft, name, value)
        instance = Instance(
            **vars(draft), closed=request.closed, speed=request.speed, goal=request.goal
        )
        if request.min_prize is None and self.min_prize is not None:
            instance.min_prize_source = instance.min_prize_source.replace(
                "as given", "from the file"
            )
        return instance

    def _find(self, flag: str, name: str) -> int:
        stops = StopIndex(self.labels)
        if (node := stops.find(name)) is None:
            raise InputError(f"{flag}: {stops.unknown(name)}")
        return node
