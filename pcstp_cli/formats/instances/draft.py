"""What a reader makes of a file, before the user's options are applied."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pcstp_cli.errors import InputError
from pcstp_cli.formats.text.names import StopIndex
from pcstp_cli.model.arrays import Flags, Floats
from pcstp_cli.model.instance import Instance


@dataclass(kw_only=True)
class Draft:
    """The arguments of `Instance`, as far as the file gives them."""

    labels: Sequence[str | int]
    costs: Floats | None = None
    coordinates: Floats | None = None
    metric: str = "euclidean"
    prizes: Floats | None = None
    penalties: Floats | None = None
    required: Flags | None = None
    depot: int = 0
    min_prize: float | str | None = None
    name: str = "stdin"
    comment: str = ""

    def choose_depot(self, name: str) -> None:
        stops = StopIndex(self.labels)
        if (depot := stops.find(name)) is None:
            raise InputError(f"--depot: {stops.unknown(name)}")
        self.depot = depot

    def instance(self, min_prize: float | str | None) -> Instance:
        """The instance, with the user's minimum prize, else the file's, else the default."""
        instance = Instance(**vars(replace(self, min_prize=None)))
        if min_prize is not None:
            return instance.with_min_prize(min_prize)
        if self.min_prize is not None:
            return instance.with_min_prize(self.min_prize, "from the file")
        return instance
