"""The methods `auto` and `exact`: the search and the proof take turns, and feed each other."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pcstp_cli.errors import PcstpWarning
from pcstp_cli.exact import held_karp
from pcstp_cli.exact.effort import Effort
from pcstp_cli.exact.errors import SolverError
from pcstp_cli.run import Run

if TYPE_CHECKING:
    from pcstp_cli.ecs.strong import StrongSearch

# The search hears from the LP when the root is solved, and whenever the proof's work has grown
# by this factor.
GUIDE_GROWTH = 1.5
FIRST_GUIDE = 0.2


def search(run: Run) -> None:
    """Go on until the run stops or, with no limit, until neither half has more to give."""
    _settle_if_free(run)
    if run.options.method == "auto" and run.instance.size <= held_karp.LARGEST_SIZE:
        held_karp.search(run)

    from pcstp_cli.ecs import strong

    ecs, effort = strong.build(run), Effort(run)
    generations = ecs.generations()
    proof, alive = _proof_steps(run, ecs, effort), True
    while True:
        _settle_if_free(run)
        stalled = ecs.stalled()
        if run.open_ended and stalled and not (alive and effort.proof_pays):
            return
        if alive and effort.proof_is_due(search_stalled=stalled):
            alive = next(proof, False)
        else:
            next(generations)


def _settle_if_free(run: Run) -> None:
    """No objective is negative, so a tour that costs nothing is optimal without an LP."""
    if run.objective == 0:
        run.raise_bound(0)


def _proof_steps(run: Run, ecs: "StrongSearch", effort: Effort) -> Iterator[bool]:
    """The prover's steps. They end only if it fails, and the bound it had still holds then."""
    try:
        # Imported here because HiGHS is slow to load, and a large run may never get this far.
        from pcstp_cli.exact.prover import Prover

        prover, next_guide, at_root = Prover(run), FIRST_GUIDE, True
        for _ in prover.steps():
            effort.note(prover.work)
            if prover.work >= next_guide or prover.at_root != at_root:
                next_guide, at_root = GUIDE_GROWTH * prover.work, prover.at_root
                if guidance := prover.guidance():
                    ecs.guide(*guidance)
            yield True
    except (SolverError, ImportError, MemoryError) as error:
        message = f"the LP solver failed ({str(error) or 'out of memory'}): going on with no proof"
        warnings.warn(message, PcstpWarning, stacklevel=2)
