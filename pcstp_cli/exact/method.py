"""The methods `auto` and `exact`: the search and the proof take turns, and feed each other."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pcstp_cli.errors import PcstpWarning
from pcstp_cli.exact import held_karp
from pcstp_cli.exact.errors import SolverError
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.scheduler import Scheduler
from pcstp_cli.exact.tuning import TUNING, Tuning
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop

if TYPE_CHECKING:
    from pcstp_cli.ecs.strong.method import StrongSearch


def search(run: Run, tuning: Tuning = TUNING) -> None:
    """Go on until the run stops or, with no limit, until neither half has more to give."""
    _settle_if_free(run)
    if run.options.method == "auto" and run.form.size <= tuning.scheduler.largest_held_karp:
        held_karp.solve(run.form, run.problem, run.incumbent)
        raise Stop("optimal")
    if run.form.stops == 1:
        run.incumbent.raise_bound(run.incumbent.objective)
        raise Stop("optimal")

    from pcstp_cli.ecs.strong.method import StrongSearch

    model = Model(run.form, run.problem, run.incumbent, tuning)
    degrees = _degree_steps(run, model)
    next(degrees, None)
    strong = StrongSearch(run)
    scheduler = Scheduler(
        run.form.size,
        run.options,
        run.incumbent,
        run.work,
        tuning,
        is_map=strong.profile.regions is not None,
    )
    generations = strong.ecs.generations()
    proof, alive = _proof_steps(run, strong, model), True
    while not _settle_if_free(run):
        stalled = strong.stalled()
        if run.options.open_ended and stalled and not (alive and scheduler.proof_is_likely):
            return
        if alive and scheduler.proof_is_due(search_stalled=stalled):
            alive = next(proof, False)
            scheduler.note_bound()
        else:
            next(generations)
            next(degrees, None)
    # Only a prize is proven without ending the run: a shorter tour may still collect it.
    strong.shorten()
    while not strong.stalled():
        next(generations)
    raise Stop("optimal")


def _settle_if_free(run: Run) -> bool:
    """Whether the incumbent is proven. No objective is negative, so 0 needs no LP."""
    if run.incumbent.objective == 0:
        run.incumbent.raise_bound(0)
        run.stop.check()
    return run.incumbent.proven


def _degree_steps(run: Run, model: Model) -> Iterator[None]:
    """A first bound at once, and better ones as the search earns the work for them."""
    own, incumbent = model.tuning.degrees, run.incumbent
    if model.size < own.least_size:
        return

    from pcstp_cli.exact.degree_bound import DegreeBound

    for tour in model.short_tours():
        incumbent.record(tour)

    def offer(bound: DegreeBound) -> None:
        incumbent.raise_bound(model.overall_bound(max(bound.value(), 0)))
        run.stop.check()

    offer(DegreeBound(model, own.first_width))
    bound = None
    for done in range(own.setup_rounds, own.setup_rounds + own.rounds):
        while done * own.round_work * model.size > own.share * run.work.search:
            yield
        bound = bound or DegreeBound(model, own.width)
        offer(bound)
        bound.improve(own.damping)


def _proof_steps(run: Run, strong: "StrongSearch", model: Model) -> Iterator[bool]:
    """The prover's steps. If it fails, the bound that it had still holds."""
    try:
        # Imported here because HiGHS is slow to load, and a large run may never get this far.
        from pcstp_cli.exact.prover import Prover

        prover, tuning = Prover(model, run.stop, run.work), model.tuning
        next_guide, at_root = tuning.scheduler.first_guide, True
        for _ in prover.steps():
            # The search also hears from the LP as soon as the root is solved.
            if run.work.proof >= next_guide or prover.at_root != at_root:
                next_guide, at_root = tuning.scheduler.guide_growth * run.work.proof, prover.at_root
                if guidance := prover.guidance():
                    strong.guide(*guidance)
            yield True
    except (SolverError, ImportError, MemoryError) as error:
        message = f"the LP solver failed ({str(error) or 'out of memory'}): going on with no proof"
        warnings.warn(message, PcstpWarning, stacklevel=2)
