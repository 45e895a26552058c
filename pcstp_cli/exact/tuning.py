"""Every tuning number of the proof. docs/proof.md defines the terms.

The *gap* is the cutoff less the LP's objective. *Work* is in estimated seconds.
"""

from typing import NamedTuple


class DegreeTuning(NamedTuple):
    """The bound that needs no LP."""

    least_size: int = 150  # nodes; on fewer the LP has a better bound as soon
    first_width: int = 3  # edges a node, for the bound before the search
    width: int = 10  # and for the rounds that follow
    rounds: int = 60
    damping: float = 0.5  # share of the full move that a round makes
    share: float = 0.03  # of the search's work, that the rounds may take
    round_work: float = 1e-6  # a node
    setup_rounds: int = 8  # listing the edges costs as much as these


class FirstOrderTuning(NamedTuple):
    """The root LP, solved roughly by a first-order method.

    The *size* of a value or a dual is how far it may have to move, which sets its step.
    """

    least_size: int = 110  # nodes of a map,
    least_matrix_size: int = 650  # or of other costs; on fewer the simplex method goes first,
    simplex_rounds: int = 15  # and gives way if after so many rounds
    crawling_gap: float = 0.05  # the gap is still this share of the objective
    iterations: int = 50  # a round
    root_rounds: int = 8  # it ends when so many rounds at the root,
    later_rounds: int = 4  # or so many after a split,
    least_progress: float = 0.05  # close less than this share of the gap
    local_edges: int = 4  # a node's scale is the mean cost of so many of its edges,
    least_scale: float = 0.1  # and at least this share of the median one
    set_scale: float = 0.4  # size of a new set's dual, as a share of how far it could rise
    least_value_size: float = 0.07  # added to the size of each value
    dual_share: float = 0.35  # factor on the sizes of the duals: their steps against the values'
    move_weight: float = 1.5  # a dual's size is itself, plus this times its last move
    memory: float = 0.6  # share of a size that outlasts a round
    noise: float = 0.004  # a smaller value counts as 0
    violation: float = 0.02  # share by which a new set must be entered too little
    jitter: float = 0.1  # random share on each value, so that each round finds other sets
    size_ratio: float = 1.4  # of sets that grow one from the other, one is taken in each such range
    prize_sets: int = 2  # a round
    link_share: float = 0.8  # a link has a row if its node's value is this share of its set's
    largest_inner_set: int = 3  # nodes; a larger set is written by the edges that cross it
    kept_edges: float = 2.5  # a degree row
    least_edge_size: float = 8e-4  # an edge of this size is kept too
    splitting_gap: float = 0.012  # of the objective; a narrower gap goes to the simplex method
    least_doubt: float = 0.1  # distance from 0 and 1 of the visit to a set that is split on
    room: int = 200_000  # splits × nodes, at most
    least_link: float = 0.01  # of its node's scale; a link with a smaller dual becomes no cut


class LpTuning(NamedTuple):
    """Which edges and cuts the LP holds, and how it is solved."""

    first_edges: int = 6  # a node, in the first LP
    new_edges: int = 3  # a node, that one round of pricing may add
    kept_edges: float = 2.5  # a degree row; pivots slow with columns, and pricing brings any back
    least_kept_edges: int = 200  # in all
    surplus_edges: float = 1.2  # factor on those, above which the rest are dropped
    inherited_edges: int = 4  # a degree row of a visited node, that a subproblem starts with
    guiding_edges: int = 5  # a node, from outside the LP, that the search hears of,
    guiding_legs: float = 3  # on a large map up to this reduced cost, in objectives a visited node
    most_candidates: int = 100  # a node; with more edges not ruled out, a list would not pay
    shorter_list: float = 0.8  # a new list of them is kept only below this share of the old
    least_ball_tree: int = 400  # nodes of a map; on fewer, pricing looks at every pair
    idle_rounds: int = 2  # that a cut may be slack before it is dropped
    pivots_per_step: int = 500  # the search may take a turn between steps
    scaled_leg: float = 1e4  # objective a node after scaling, as the tolerances are absolute
    rescaling: float = 2  # the LP is scaled anew when the cutoff has fallen by this factor
    perturbation: float = 1e-9  # share of that by which each cost is lowered,
    perturbed_units: float = 0.01  # or less, so that a tour's come to about so many whole units
    overshoots: tuple[float, ...] = (0, 1, 1e4)  # beyond the cutoff, tried in turn, in cutoffs


class CutTuning(NamedTuple):
    """Separation, and when it gives way to branching."""

    violation: float = 0.02  # in entries of a set; a cut violated by less is not worth its row
    subtour_cuts: int = 30  # a round,
    nodes_per_subtour_cut: int = 16  # and one more for so many nodes,
    most_subtour_cuts: int = 500  # up to this
    root_comb_tries: int = 8  # random shrinkings a round on a map, at the root
    comb_tries: int = 2  # and below it,
    nodes_per_comb_try: int = 30  # but no more than one for so many nodes
    pool: int = 200  # combs that are kept for other subproblems
    pooled: int = 10  # a round, that come from those
    few_pooled: int = 3  # new combs are looked for only when a round has fewer of them
    prize_cuts: int = 3  # a round
    few_cuts: int = 10  # combs are looked for only when a round has fewer other cuts,
    nodes_per_few_cut: int = 25  # and fewer than one for so many nodes
    root_rounds: int = 30  # cutting ends when so many rounds at the root,
    rounds: int = 1  # or so many below it,
    least_progress: float = 0.15  # close less than this share of the gap
    gap_per_unpriced: int = 20  # and the gap is this many times what pricing still owes


class CombTuning(NamedTuple):
    """The search for combs."""

    violation: float = 0.02  # in entries of a set
    passes: int = 3  # at most, of one random shrinking
    chance: float = 0.6  # that a pass merges the ends of a tight edge in a triangle,
    other_chance: float = 0.15  # and of any other
    teeth_power: float = 0.5  # combs rank by their violation over their teeth to this power
    most_tried: int = 40  # blossoms a round, that are turned into combs
    most: int = 15  # combs a round


class TreeTuning(NamedTuple):
    """Branching, and the order of the subproblems."""

    regions: int = 2  # splits of each kind that are considered by their LP values
    nodes: int = 2
    edges: int = 8
    least_region_doubt: float = 0.02  # distance of a region's visit from 0 and from 1
    edge_cost_divisor: int = 10  # an edge counts as its cost plus the mean cost over this
    least_probed: int = 2  # splits that strong branching tries,
    most_probed: int = 10  # and up to these,
    probing_share: float = 0.4  # while they take this share of a mean subproblem's work
    probe_pivots: int = 40  # for each side
    least_gain: float = 1e-3  # share of the gap; it keeps one side's zero from hiding the other
    room: int = 2_000_000  # subproblems × nodes; beyond it the order is depth first
    dive_share: float = 0.04  # of the proof's work
    dive_rounding: float = 0.8  # a dive fixes each edge with a higher LP value


class SchedulerTuning(NamedTuple):
    """How the search and the proof share the work. A ratio is the proof's over the search's."""

    exact_ratio: float = 5.0
    auto_ratio: float = 4.0  # up to the easy size, and then falling with the cube of the size
    easy_size: int = 650  # nodes
    easy_time: float = 10.0  # on a map, a shorter time limit lowers the ratio in proportion
    rough_ratio: float = 0.2  # at least, while the first-order method is at the root,
    least_rough_steps: int = 10  # if that pays for so many of its first steps within the time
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
    head_start_size: int = 40  # nodes; on up to so many the proof goes first, and mostly ends,
    head_start: float = 0.03  # within this work
    largest_held_karp: int = 12  # nodes that `auto` solves with no LP


class WorkCosts(NamedTuple):
    """Seconds for each thing that the proof does: fits to measured times."""

    solve: float = 1e-4  # a call of the simplex method,
    simplex_step: float = 1.5e-9  # and each entry that it looks at
    round: float = 2e-3  # of the first-order method,
    round_node: float = 5e-6  # each node,
    nonzero: float = 8e-8  # each nonzero of its LP,
    iteration: float = 3e-9  # and each of those in each iteration
    pricing: float = 5e-4  # a call
    pricing_step: float = 2e-9  # an edge or set looked at
    first_node: float = 1.5e-5  # a node of a map, in the first step, which cannot be cut short
    first_pair: float = 1e-8  # or a pair of nodes of a matrix
    comb_try: float = 2e-4  # a shrinking, apart from its arcs
    cut: float = 6e-5  # each one that is made
    pool: float = 3e-4  # a look at it, apart from its nonzeros
    separation: float = 5e-4  # a call
    separation_node: float = 1e-6  # and each node in it
    separation_arc: float = 5e-9  # an arc scanned


class Tuning(NamedTuple):
    """All the above."""

    degrees: DegreeTuning = DegreeTuning()
    first_order: FirstOrderTuning = FirstOrderTuning()
    lp: LpTuning = LpTuning()
    cuts: CutTuning = CutTuning()
    combs: CombTuning = CombTuning()
    tree: TreeTuning = TreeTuning()
    scheduler: SchedulerTuning = SchedulerTuning()
    costs: WorkCosts = WorkCosts()


TUNING = Tuning()
