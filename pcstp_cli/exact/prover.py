"""Branch, cut and price, in steps so small that the search can run between them."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from pcstp_cli.exact.branching import Brancher, edge_split
from pcstp_cli.exact.errors import SolverError
from pcstp_cli.exact.first_order import FirstOrder
from pcstp_cli.exact.frontier import Frontier, Subproblem
from pcstp_cli.exact.lagrangian import Lagrangian
from pcstp_cli.exact.model import Model
from pcstp_cli.exact.pricing import costly_edges, first_edges, solve_and_price
from pcstp_cli.exact.relaxation import Decision, Relaxation, Snapshot, Solution, with_free_edges
from pcstp_cli.exact.scheduler import Stage
from pcstp_cli.exact.separation import Separator
from pcstp_cli.exact.support import ZERO, Point, is_whole
from pcstp_cli.model.arrays import Floats, Nodes
from pcstp_cli.runtime.clock import Work
from pcstp_cli.runtime.stopping import NoTour, StoppingRule

Guidance = tuple[Nodes, Nodes, Floats, Floats]


class Prover:
    """Raises the lower bound until it meets the best tour, and offers the tours that it finds."""

    def __init__(self, model: Model, stop: StoppingRule, work: Work) -> None:
        self._model, self._incumbent, self._tuning = model, model.incumbent, model.tuning
        self._stop, self._work = stop, work
        self._lp = Relaxation(model, stop, work)
        self._brancher = Brancher(self._lp)
        self._separator = Separator(model, stop.deadline, work)
        self._frontier = Frontier(self._model)
        self._latest: tuple[Point, Lagrangian] | None = None
        self._dive_work = 0.0
        self._was_rough, self._rough_splits = False, 0
        self._is_fresh = True  # whether the simplex method began this LP with no basis
        rough = self._tuning.first_order
        large = model.size >= (rough.least_size if model.is_map else rough.least_matrix_size)
        self.stage = Stage.ROUGH if large and model.incumbent.best is not None else Stage.ROOT

    def steps(self) -> Iterator[None]:
        """Pause after each small step. The last one ends the proof, or raises `NoTour`."""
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
            if isinstance(subproblem.parent, FirstOrder):
                yield from self._solve_roughly(subproblem, subproblem.parent)
                continue
            self._is_fresh = subproblem.parent.basis is None
            self._lp.load(subproblem.parent)
            self._lp.apply(subproblem.decision)
            if last_lp := (yield from self._tighten(subproblem)):
                self.stage, self._is_fresh = Stage.TREE, False
                yield
                yield from self._split(subproblem, *last_lp)
                if frontier and self._dive_work <= self._tuning.tree.dive_share * self._work.proof:
                    yield from self._dive(subproblem, last_lp[0])
            yield
        if incumbent.best is None:
            raise NoTour
        if not incumbent.proven:
            incumbent.raise_bound(model.overall_bound(math.inf))
        self._stop.check()

    def guidance(self) -> Guidance | None:
        """The tails, heads, reduced costs and values of the latest LP's most promising edges."""
        if self._latest is None:
            return None
        point, lagrangian = self._latest
        tuning, model = self._tuning.lp, self._model
        # A limit lets pricing pass over the far parts of a map.
        leg = abs(model.form.reported(model.ceiling)) / point.visits.sum().clip(1)
        limit = tuning.guiding_legs * leg if model.balls else np.inf
        others, other_costs = lagrangian.cheapest_edges(tuning.guiding_edges, limit)
        tails, heads = map(np.append, (point.tails, point.heads), self._model.ends(others))
        costs = np.append(point.reduced_costs, other_costs)
        values = np.append(point.uses, np.zeros(len(others)))
        usable = costs < np.inf
        return tails[usable], heads[usable], costs[usable], values[usable]

    def _root(self, bound: float = 0) -> Subproblem:
        model = self._model
        if self.stage is Stage.ROUGH:
            self._was_rough = True
            return Subproblem(bound, FirstOrder(model, self._stop, self._work))
        edges = first_edges(model, self._stop, self._work)
        bounds = with_free_edges((model.indispensable_nodes(), model.reachable), edges)
        return Subproblem(bound, Snapshot(edges, *bounds))

    def _solve_roughly(self, subproblem: Subproblem, lp: FirstOrder) -> Iterator[None]:
        """Run the first-order method while that pays. Then split, or hand over to the simplex."""
        model, tuning = self._model, self._tuning.first_order
        patience = tuning.later_rounds if self._rough_splits else tuning.root_rounds
        bounds: list[float] = []
        best = None
        while best is None or not (
            len(bounds) >= 2 * patience
            and best.bound - bounds[-1 - patience]
            < tuning.least_progress * (model.cutoff - best.bound)
        ):
            self._latest = _, lagrangian = lp.round()
            if best is None or lagrangian.bound >= best.bound:
                best = lagrangian
            bounds.append(max(best.bound, 0))
            subproblem.bound = max(subproblem.bound, best.bound)
            if self._is_closed(subproblem):
                return
            yield
        if self.stage is Stage.ROUGH:
            self.stage = Stage.ROOT
        lp.reduce(best)
        wide = self._gap(subproblem.bound) > tuning.splitting_gap
        parts = lp.split() if wide and self._rough_splits * model.size < tuning.room else []
        self._rough_splits += bool(parts)
        self._frontier.push(
            [Subproblem(subproblem.bound, part) for part in parts]
            or [Subproblem(subproblem.bound, lp.snapshot())]
        )

    def _report(self, bound: float) -> None:
        """Take a bound on the tours within the cutoff."""
        incumbent, bound = self._incumbent, self._model.overall_bound(bound)
        if incumbent.best is not None and (bound > 0 or incumbent.objective == 0):
            incumbent.raise_bound(bound)
        self._stop.check()

    def _is_closed(self, subproblem: Subproblem) -> bool:
        """Report the bound over all open subproblems, and tell whether this one is done with."""
        self._report(min(subproblem.bound, self._frontier.bound))
        return subproblem.bound > self._model.cutoff or self._incumbent.proven

    def _tighten(
        self, subproblem: Subproblem
    ) -> Generator[None, None, tuple[Solution, Lagrangian] | None]:
        """Add cuts and edges while that pays. Gives the last LP, or None once it is closed."""
        lp, model = self._lp, self._model
        objectives: list[float] = []
        while True:
            solution, lagrangian = yield from solve_and_price(lp)
            subproblem.bound = max(subproblem.bound, lagrangian.bound)
            if solution is not None and solution.integral:
                self._incumbent.record(model.follow(solution.whole_edges))
            if self._is_closed(subproblem):
                return None
            if solution is not None:
                ends, costs = model.ends(solution.edges), lagrangian.reduced_costs
                point = Point(solution.visits, *ends, solution.uses, costs)
                self._latest = point, lagrangian
                objectives.append(solution.objective)
                if self._crawls(len(objectives), subproblem.bound):
                    self.stage = Stage.ROUGH
                    self._frontier.push([self._root(subproblem.bound)])
                    return None
                if not solution.integral and self._tails_off(objectives, lagrangian.bound):
                    return solution, lagrangian
                cuts = self._separator.cuts(point, at_root=self._is_fresh)
                self._stop.check()
                if not cuts and not len(lagrangian.wanted_edges):
                    return solution, lagrangian
                # Dropping only after progress rules out a cycle of the same rows and columns.
                if solution.objective > max(objectives[:-1], default=math.inf):
                    self._slim(solution, lagrangian)
                lp.add_cuts(cuts)
            lp.add_edges(lagrangian.wanted_edges)
            yield

    def _crawls(self, rounds: int, bound: float) -> bool:
        """Whether a small root needs the first-order method after all, as on a map of towns."""
        tuning = self._tuning.first_order
        untried = self.stage is Stage.ROOT and not self._was_rough
        late = untried and rounds > tuning.simplex_rounds and self._incumbent.best is not None
        return late and self._gap(bound) > tuning.crawling_gap

    def _gap(self, bound: float) -> float:
        """As a share of the objective."""
        model = self._model
        return (model.cutoff - bound) / (abs(model.form.reported(model.ceiling)) or 1)

    def _tails_off(self, objectives: list[float], bound: float) -> bool:
        tuning = self._tuning.cuts
        patience = tuning.root_rounds if self._is_fresh else tuning.rounds
        if len(objectives) <= patience:
            return False
        gap = self._model.cutoff - objectives[-1]
        nearly_priced = objectives[-1] - bound < gap / tuning.gap_per_unpriced
        progress = objectives[-1] - objectives[-1 - patience]
        return nearly_priced and progress < tuning.least_progress * gap

    def _slim(self, solution: Solution, lagrangian: Lagrangian) -> None:
        tuning = self._tuning.lp
        self._lp.drop_slack_cuts(tuning.idle_rounds)
        kept = max(tuning.kept_edges * self._model.degree_rows, tuning.least_kept_edges)
        if len(solution.edges) > tuning.surplus_edges * kept:
            self._lp.drop_edges(costly_edges(solution, lagrangian, kept))

    def _split(
        self, subproblem: Subproblem, solution: Solution, lagrangian: Lagrangian
    ) -> Iterator[None]:
        if self._is_closed(subproblem):  # the search may have found a better tour meanwhile
            return
        self._reduce(solution, lagrangian)
        parent = self._lp.snapshot()
        if solution.integral:
            sides = [(0.0, decision) for decision in self._around_tour(solution)]
        else:
            sides = yield from self._brancher.choose(solution)
        self._frontier.push(
            [Subproblem(max(subproblem.bound, bound), parent, side) for bound, side in sides]
        )

    def _dive(self, subproblem: Subproblem, solution: Solution) -> Iterator[None]:
        """Look for a tour by rounding up the heaviest fractional edges, again and again.

        The subproblem has been split already, so nothing that is found here has to be kept.
        """
        started = self._work.proof
        while not solution.integral:
            uses = np.where(is_whole(solution.uses), 0, solution.uses)
            heavy = solution.edges[uses > self._tuning.tree.dive_rounding]
            for edge in {solution.edges[uses.argmax()], *heavy}:
                self._lp.apply(Decision(True, edge=int(edge)))
            last_lp = yield from self._tighten(subproblem)
            if last_lp is None:
                break
            solution, _ = last_lp
        self._dive_work += self._work.proof - started

    def _reduce(self, solution: Solution, lagrangian: Lagrangian) -> None:
        """Fix what the reduced costs allow, and keep only what the next LPs are likely to use."""
        lp = self._lp
        lp.drop_slack_cuts(patience=1)
        lower, upper, lp.candidates = lagrangian.fixings()
        # A fractional column stays free, since it may be branched on.
        whole = is_whole(np.append(solution.visits, solution.uses))
        lp.restrict(np.where(whole, lower, lp.lower), np.where(whole, upper, lp.upper))
        hopeless = lagrangian.reduced_costs > self._model.cutoff - lagrangian.plain_bound
        visited = int((solution.visits > ZERO).sum()) * (1 if self._model.symmetric else 2)
        kept = self._tuning.lp.inherited_edges * visited
        lp.drop_edges(
            costly_edges(solution, lagrangian, kept) | (hopeless & (solution.uses < ZERO))
        )

    def _around_tour(self, solution: Solution) -> list[Decision]:
        """The solver's optimum is a tour, but rounding keeps the bound from confirming it.

        Its edges are then fixed one by one, until the subproblem holds that tour alone.
        """
        lp, model = self._lp, self._model
        tour = model.follow(solution.whole_edges).tour
        edges = set(model.edges_of(tour).tolist())
        if len(tour) < 3 or not edges <= set(lp.edges[lp.upper[model.size :]].tolist()):
            raise SolverError("its solution breaks the constraints")
        free = edges - set(lp.edges[lp.lower[model.size :]].tolist())
        return list(edge_split(min(free), 1).sides) if free else []
