"""The methods `auto` and `exact`: the search and the proof take turns, and feed each other."""

from collections.abc import Iterator
from contextlib import closing

from pcstp_cli.ecs.stopping import Halt
from pcstp_cli.tour.proof import effort, held_karp
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.proof import Proof
from pcstp_cli.tour.proof.tuning import TUNING, Tuning
from pcstp_cli.tour.proof.turns import SideBySide, Turns, settle_if_free
from pcstp_cli.tour.run import TourRun


def search(run: TourRun, tuning: Tuning = TUNING) -> None:
    """Go on until the run stops or, with no limit, until neither half has more to give."""
    settle_if_free(run)
    if run.options.method == "auto" and run.form.size <= tuning.largest_held_karp:
        held_karp.solve(run.form, run.problem, run.incumbent)
        raise Halt("optimal")
    if run.form.stops == 1:
        run.incumbent.raise_bound(run.incumbent.objective)
        raise Halt("optimal")

    model = Model(run.form, run.problem, run.incumbent, tuning)
    degrees, is_alone = degree_rounds(run, model), run.options.threads == 1
    next(degrees, None)
    own = model if is_alone else Model(run.form, run.problem, run.incumbent.twin(), tuning)
    proof = Proof(run, own)
    if model.size <= tuning.head_start_size:
        try:
            while proof.alive and run.work.proof < tuning.head_start:
                proof.advance()
        finally:
            proof.exchange(run.incumbent)

    from pcstp_cli.tour.search.method import StrongSearch

    strong = StrongSearch(run)
    own.is_map = strong.profile.is_map
    generations = (next(degrees, None) for _ in strong.ecs.generations())
    with closing((Turns if is_alone else SideBySide)(run, strong, generations, proof)) as turns:
        while not settle_if_free(run):
            if not turns.take_one():
                return
    # Only a prize is proven without ending the run: a shorter tour may still collect it.
    strong.shorten()
    while not strong.stalled():
        next(generations)
    raise Halt("optimal")


def degree_rounds(run: TourRun, model: Model) -> Iterator[None]:
    """A first bound at once, and better ones as the search earns the work for them."""
    tuning, incumbent = model.tuning, run.incumbent
    if model.size < tuning.least_degree_size:
        return

    from pcstp_cli.tour.proof.degree_bound import DegreeBound

    for tour in model.short_tours():
        incumbent.record(tour)

    def offer(bound: DegreeBound) -> None:
        incumbent.raise_bound(model.overall_bound(max(bound.value(), 0)))
        run.stop.check()

    offer(DegreeBound(model, 3))  # the two edges of a tour, and the next
    bound, one_round = None, effort.seconds(entries=model.size * tuning.degree_edges) / 3
    for done in range(tuning.degree_rounds):
        # Listing the edges costs about as much as nine rounds.
        while one_round * (9 + done) > tuning.degree_share * run.work.search:
            yield
        bound = bound or DegreeBound(model, tuning.degree_edges)
        offer(bound)
        bound.improve()
