"""Branch, cut and price, in slices so small that the search can run between them."""

import math
from collections.abc import Generator, Iterator

from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.stopping import NoTour, StoppingRule
from pcstp_cli.tour.proof.branching import Brancher, around_tour
from pcstp_cli.tour.proof.first_order import FirstOrder, suits_first_order
from pcstp_cli.tour.proof.frontier import Frontier, Subproblem
from pcstp_cli.tour.proof.guidance import Guidance, guidance_from
from pcstp_cli.tour.proof.lagrangian import Lagrangian
from pcstp_cli.tour.proof.model import Model
from pcstp_cli.tour.proof.pricing import first_edges, fix_by_reduced_costs, solve_and_price
from pcstp_cli.tour.proof.relaxation import LpResult, Relaxation, Snapshot, with_free_edges
from pcstp_cli.tour.proof.scheduler import Stage
from pcstp_cli.tour.proof.separation import Separator
from pcstp_cli.tour.proof.support import Point


class Prover:
    """Raises the lower bound until it meets the best tour, and offers the tours that it finds."""

    def __init__(self, model: Model, stop: StoppingRule, work: Work) -> None:
        self._model, self._incumbent, self._tuning = model, model.incumbent, model.tuning
        self._stop, self._work = stop, work
        self._lp = Relaxation(model, stop, work)
        self._brancher = Brancher(self._lp)
        self._separator = Separator(model, stop.deadline, work)
        self._frontier = Frontier(model)
        self._split_gains: list[float] = []  # of each first-order split: the share of its gap
        self._latest: tuple[Point, Lagrangian] | None = None

    def slices(self) -> Iterator[Stage]:
        """Pause after each small slice. The last one ends the proof, or raises `NoTour`."""
        incumbent, model, frontier = self._incumbent, self._model, self._frontier
        for tour in model.short_tours():
            incumbent.record(tour)
        self._stop.check()
        if model.size > 2 and (model.reachable | ~model.indispensable_nodes()).all():
            frontier.push([self._root()])
        while frontier and not incumbent.proven:
            subproblem = frontier.pop()
            if self._is_closed(subproblem):
                continue
            if not isinstance(subproblem.parent, FirstOrder):
                slices = self._by_simplex(subproblem, subproblem.parent)
            elif subproblem.stage is Stage.FIRST_ORDER:
                slices = self._bound_root(subproblem, subproblem.parent)
            else:
                slices = self._split(subproblem, subproblem.parent)
            for _ in slices:
                yield subproblem.stage
        if incumbent.best is None:
            raise NoTour
        if not incumbent.proven:
            incumbent.raise_bound(model.overall_bound(math.inf))
        self._stop.check()

    def guidance(self) -> Guidance | None:
        return None if self._latest is None else guidance_from(self._model, *self._latest)

    def _root(self) -> Subproblem:
        model = self._model
        if suits_first_order(model):
            return Subproblem(0, FirstOrder(model, self._stop, self._work), Stage.FIRST_ORDER)
        edges = first_edges(model, self._stop, self._work)
        bounds = with_free_edges((model.indispensable_nodes(), model.reachable), edges)
        return Subproblem(0, Snapshot(edges, *bounds), Stage.ROOT)

    def _bound_root(self, root: Subproblem, lp: FirstOrder) -> Iterator[None]:
        yield from self._iterate(root, lp, self._tuning.patience)
        self._frontier.push([Subproblem(root.bound, lp, Stage.ROOT)])

    def _split(self, subproblem: Subproblem, lp: FirstOrder) -> Iterator[None]:
        """Split while the splits raise the bound, and else hand over to the simplex method."""
        model, tuning, bound = self._model, self._tuning, subproblem.bound
        gap = (model.cutoff - bound) / (abs(model.form.reported(model.ceiling)) or 1)
        has_room = len(self._split_gains) * model.size < tuning.most_first_order
        sides = lp.split() if gap > tuning.splitting_gap and has_room else []
        parts = [Subproblem(bound, side, Stage.ROOT) for side in sides]
        for part, side in zip(parts, sides, strict=True):
            yield from self._iterate(part, side, tuning.patience // 2, bound)
        if parts:
            mean = sum(min(part.bound, model.cutoff) for part in parts) / len(parts)
            self._split_gains.append((mean - bound) / (model.cutoff - bound))
        if not parts or sum(self._split_gains) < tuning.split_gain * len(self._split_gains):
            parts = [Subproblem(bound, lp.snapshot(), Stage.ROOT)]
        self._frontier.push(parts)

    def _iterate(
        self, subproblem: Subproblem, lp: FirstOrder, patience: int, elsewhere: float = math.inf
    ) -> Iterator[None]:
        """Run the first-order method while it pays."""
        best, bounds, share = None, list[float](), self._tuning.least_gain
        while len(bounds) < 2 * patience or not self._stalls(bounds, patience, share):
            self._latest = _, lagrangian = lp.round()
            best = lagrangian if best is None or lagrangian.bound >= best.bound else best
            bounds.append(max(best.bound, 0))
            if self._is_closed(subproblem, best.bound, elsewhere):
                return
            yield
        assert best is not None
        lp.reduce(best)

    def _by_simplex(self, subproblem: Subproblem, parent: Snapshot) -> Iterator[None]:
        """Cut and price while that pays, and then branch."""
        self._lp.load(parent)
        self._lp.apply(subproblem.decision)
        last_lp = yield from self._cut_and_price(subproblem)
        yield  # the search may now find a better tour
        if last_lp is None or self._is_closed(subproblem):
            return
        solution, lagrangian = last_lp
        fix_by_reduced_costs(self._lp, solution, lagrangian)
        parent = self._lp.snapshot()
        if solution.integral:
            sides = [(0.0, side) for side in around_tour(self._lp, solution)]
        else:
            sides = yield from self._brancher.choose(solution)
        self._frontier.push(
            [
                Subproblem(max(subproblem.bound, own), parent, Stage.TREE, side)
                for own, side in sides
            ]
        )

    def _cut_and_price(
        self, subproblem: Subproblem
    ) -> Generator[None, None, tuple[LpResult, Lagrangian] | None]:
        """Gives the last LP, or None once the subproblem is closed."""
        lp, model, tuning = self._lp, self._model, self._tuning
        at_root, objectives = subproblem.stage is Stage.ROOT, list[float]()
        patience = tuning.root_rounds if at_root else 1
        fixing_gap = math.inf if at_root else 0  # the root's LP shrinks whenever its gap has halved
        while True:
            solution, lagrangian = yield from solve_and_price(lp)
            if solution is not None and solution.integral:
                self._incumbent.record(model.follow(solution.whole_edges))
            if self._is_closed(subproblem, lagrangian.bound):
                return None
            if solution is not None:
                ends, costs = model.ends(solution.edges), lagrangian.reduced_costs
                point = Point(solution.visits, *ends, solution.uses, costs)
                self._latest = point, lagrangian
                objectives.append(solution.objective)
                stalls = self._stalls(objectives, patience, tuning.least_progress)
                if stalls and not solution.integral:
                    return solution, lagrangian
                cuts = self._separator.cuts(point, at_root=at_root)
                self._stop.check()
                if not cuts and not len(lagrangian.wanted_edges):
                    return solution, lagrangian
                # Dropping only after progress rules out a cycle of the same rows.
                if (absolute_gap := model.cutoff - lagrangian.plain_bound) < fixing_gap:
                    fixing_gap = absolute_gap / 2
                    fix_by_reduced_costs(lp, solution, lagrangian)
                elif solution.objective > max(objectives[:-1], default=math.inf):
                    lp.drop_slack_cuts(tuning.idle_rounds)
                lp.add_cuts(cuts)
            lp.add_edges(lagrangian.wanted_edges)
            yield

    def _stalls(self, bounds: list[float], rounds: int, share: float) -> bool:
        """Whether so many rounds have closed at most this share of the absolute gap."""
        left = self._model.cutoff - bounds[-1]
        return len(bounds) > rounds and bounds[-1] - bounds[-1 - rounds] <= share * left

    def _is_closed(
        self, subproblem: Subproblem, bound: float = 0, elsewhere: float = math.inf
    ) -> bool:
        """Take a bound on the subproblem, report that of all, and say if this one is done with.

        `elsewhere` bounds any other that is open, and is not on the frontier.
        """
        incumbent, subproblem.bound = self._incumbent, max(subproblem.bound, bound)
        overall = self._model.overall_bound(min(subproblem.bound, elsewhere, self._frontier.bound))
        if incumbent.best is not None and (overall > 0 or incumbent.objective == 0):
            incumbent.raise_bound(overall)
        self._stop.check()
        return subproblem.bound > self._model.cutoff or incumbent.proven
