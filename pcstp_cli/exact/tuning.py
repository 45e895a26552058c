"""Every tuning number of the proof. docs/proof.md defines the terms.

The *gap* is the cutoff less the LP's objective. *Work* is in estimated seconds.
"""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)
class DegreeTuning:
    """The bound that needs no LP."""

    least_size: int = 150  # nodes; on fewer the LP has a better bound as soon
    first_width: int = 3  # edges a node, for the bound before the search
    width: int = 10  # and for the rounds that follow
    rounds: int = 60
    damping: float = 0.5  # share of the full move that a round makes
    share: float = 0.03  # of the search's work, that the rounds may take
    round_work: float = 1e-6  # a node
    setup_rounds: int = 8  # listing the edges costs as much as these


@dataclass(frozen=True, eq=False, repr=False)
class LpTuning:
    """Which edges and cuts the LP holds, and how it is solved."""

    first_edges: int = 7  # a node, in the first LP
    new_edges: int = 3  # a node, that one round of pricing may add
    kept_edges: float = 2.5  # a node; pivots slow with columns, and pricing brings any back
    surplus_edges: float = 1.2  # factor on those, above which the rest are dropped
    inherited_edges: int = 4  # a visited node, that a subproblem takes from its parent
    guiding_edges: int = 5  # a node, from outside the LP, that the search hears of
    most_candidates: int = 100  # a node; with more edges not ruled out, a list would not pay
    shorter_list: float = 0.8  # a new list of them is kept only below this share of the old
    idle_rounds: int = 2  # that a cut may be slack before it is dropped
    pivots_per_step: int = 2000  # at least; the search may take a turn between steps
    largest_steepest_edge: int = 800  # nodes; setting up its weights takes quadratic time
    scaled_leg: float = 1e4  # objective a node after scaling, as HiGHS's tolerances are absolute
    ray_lengths: tuple[float, ...] = (1, 1e4, 1e12)  # tried along a dual ray, in cutoffs


@dataclass(frozen=True, eq=False, repr=False)
class CutTuning:
    """Separation, and when it gives way to branching."""

    violation: float = 0.02  # in entries of a set; a cut violated by less is not worth its row
    subtour_cuts: int = 30  # a round,
    nodes_per_subtour_cut: int = 16  # and one more for so many nodes,
    most_subtour_cuts: int = 500  # up to this
    prize_cuts: int = 3  # a round
    few_cuts: int = 5  # blossoms are looked for only when a round has fewer other cuts
    root_rounds: int = 30  # cutting ends when so many rounds at the root,
    rounds: int = 1  # or so many below it,
    least_progress: float = 0.15  # close less than this share of the gap
    gap_per_unpriced: int = 20  # and the gap is this many times what pricing still owes


@dataclass(frozen=True, eq=False, repr=False)
class TreeTuning:
    """Branching, and the order of the subproblems."""

    regions: int = 4  # splits of each kind that are considered by their LP values
    nodes: int = 3
    edges: int = 8
    least_region_doubt: float = 0.02  # distance of a region's visit from 0 and from 1
    edge_cost_divisor: int = 10  # an edge counts as its cost plus the mean cost over this
    probed_known: int = 1  # splits that strong branching tries, of those with pseudo-costs
    probed_new: int = 1  # and of those without
    probe_pivots: int = 40  # for each side
    least_gain: float = 1e-3  # share of the gap; it keeps one side's zero from hiding the other
    room: int = 2_000_000  # subproblems × nodes; beyond it the order is depth first
    dive_share: float = 0.08  # of the proof's work
    dive_rounding: float = 0.8  # a dive fixes each edge with a higher LP value


@dataclass(frozen=True, eq=False, repr=False)
class SchedulerTuning:
    """How the search and the proof share the work. A ratio is the proof's over the search's."""

    exact_ratio: float = 5.0
    auto_ratio: float = 4.0  # up to the easy size, and then falling with the cube of the size
    easy_size: int = 500  # nodes
    easy_time: float = 10.0  # on a map, a shorter time limit lowers the ratio in proportion
    unlikely_factor: float = 0.1  # on the ratio, once a proof within the time is unlikely
    narrow_gap: float = 0.005  # share of the objective; within it the search has little to gain,
    narrow_factor: float = 3.0  # and this factor goes on the ratio
    trial: float = 8.0  # work that an easy size gets before its progress is judged,
    short_trial: float = 0.3  # or this while the gap is
    wide_gap: float = 0.05  # above this share of the objective
    usual_horizon: float = 27.5  # work within which a proof must be due, in a run with no limit
    most_doublings: int = 30  # of the work; a forecast of more counts as never
    first_guide: float = 0.2  # work after which the search first hears from the LP,
    guide_growth: float = 1.5  # and the factor on the work until it next does
    largest_held_karp: int = 12  # nodes that `auto` solves with no LP


@dataclass(frozen=True, eq=False, repr=False)
class WorkCosts:
    """Seconds for each thing that the proof does: fits to measured times."""

    solve: float = 4e-4  # a call of the simplex method,
    solve_row: float = 2.5e-6  # each row and
    solve_nonzero: float = 2e-7  # each nonzero of its LP,
    steepest_edge: float = 3e-8  # and each pair of rows, for steepest-edge weights
    pivot_row: float = 1e-7  # a pivot, for each row
    pricing: float = 1e-3  # a call
    pricing_step: float = 2e-9  # an edge or set looked at
    loading: float = 0.04  # HiGHS, before the first step
    first_pricing: float = 2e-8  # a pair of nodes, in the first step, which cannot be cut short
    separation: float = 2e-3  # a call
    separation_node: float = 8e-6
    separation_arc: float = 5e-9  # an arc scanned


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """All the above."""

    degrees: DegreeTuning = DegreeTuning()
    lp: LpTuning = LpTuning()
    cuts: CutTuning = CutTuning()
    tree: TreeTuning = TreeTuning()
    scheduler: SchedulerTuning = SchedulerTuning()
    costs: WorkCosts = WorkCosts()


TUNING = Tuning()
