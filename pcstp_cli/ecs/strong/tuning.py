"""Every tuning number of `--method ecs`. docs/ecs.md defines the terms.

Three units recur. A *unit* is a typical difference between the costs of two good edges. A *step*
is about one edge looked at. A *width* states a penalty weight: a tour that misses a constraint by
that many nodes pays one unit more for each further node.

The *span* is the number of nodes in and around a tour, by which work is sized: "steps a node" count
those. The *room* is the span, or fewer if the length limit leaves room for fewer.
"""

from typing import NamedTuple


class Neighbourhood(NamedTuple):
    """The moves of the descent, and the size of a kick."""

    breadth: tuple[int, ...]  # candidates tried for the first new edge, the second, and so on
    max_nodes: int  # nodes that one move may add or drop
    max_steps: int  # removed edges plus nodes, in a move that adds or drops any
    largest_group: int  # nodes that one kick may add or drop
    # Of a double bridge, a reinsertion, a cut, a growth, and a cut with a growth elsewhere.
    odds: tuple[int, ...] = (1, 1, 1, 1, 1)
    bridge_range: float = 1  # a double bridge is up to this many times its usual size
    effort: float = 1  # factor on the length of each founder's anneal


class ProfileTuning(NamedTuple):
    """How an instance is measured, and what follows from the measures."""

    candidates: int = 10  # edges a node
    spread_candidates: int = 8  # the unit comes from the range of costs over so many of them
    spread_tenths: int = 9  # ranges are clipped at this decile
    unit_per_spread: float = 0.57  # makes the unit about 0.6 / √n in the unit square
    unit_per_leg: float = 0.3  # of the cheapest leg, where all candidates tie
    visit_candidates: int = 3  # a visit is taken to cost the mean of so many cheapest edges
    least_locality: float = 0.3  # share of neighbours in common, beyond chance, that makes a map
    least_room: int = 10  # nodes that a tour is taken to have room for, however tight the limit
    large_size: int = 4000  # nodes; the size factor is the size over this, and at least 1
    most_size_factor: float = 12.0
    sparse_share: float = 0.3  # of the nodes lack a full list of roads, in a sparse network
    least_map: int = 12  # stops, for a hierarchy of regions,
    largest_map: int = 100_000  # and the most; beyond that a run never gets to use it
    stand_in_ratio: float = 8  # costs above a gap of this factor stand in for "no road"
    tour_margin: float = 2.5  # the span over the expected size of a tour
    noise_per_unit: float = 1e-7  # a smaller gain, in units, is rounding noise
    noise_per_term: float = 1e-14  # and so is this share of the largest cost or penalty
    # On a map many shallow moves beat few deep ones. Elsewhere only long chains find gains.
    symmetric_map: Neighbourhood = Neighbourhood((5, 5), 2, 3, 20, odds=(1, 2, 5, 2, 3))
    asymmetric_map: Neighbourhood = Neighbourhood((5, 5), 2, 3, 20, effort=2)
    whole_map: Neighbourhood = Neighbourhood((5, 5, 5), 0, 0, 20, bridge_range=30)
    sparse_map: Neighbourhood = Neighbourhood((5, 4, 3), 3, 5, 8)
    matrix: Neighbourhood = Neighbourhood((5, 4, 3, 2), 4, 7, 4)


class PotentialTuning(NamedTuple):
    """The smoothed relaxation that gives the node potentials."""

    edges: int = 8  # a node, brought in by each round
    # The smoothing at the start and at the end of each round, in units.
    rounds: tuple[tuple[float, float], ...] = ((3.0, 0.7), (0.7, 0.2), (0.2, 0.05))
    iterations: int = 15  # a round
    damping: float = 0.7  # share of the full step that an iteration takes
    most_excess: float = 20  # a degree that is off by a greater factor counts as this
    scale_damping: float = 0.2  # power of (limit / expected length) that moves the scale
    most_slack: float = 2  # that ratio counts as no more than this, and no less than its inverse
    tie_noise: float = 0.1  # in units; it breaks near ties among the cheapest edges
    resolution: int = 64  # potentials are rounded to a unit over this


class AlphaTuning(NamedTuple):
    """The subgradient ascent that gives α-nearness."""

    least_size: int = 200  # stops; fewer are solved at once without it
    candidates: int = 5  # edges a node
    iterations: int = 100  # or fewer on a large map,
    most_visits: int = 1_500_000  # so that iterations × nodes stays below this,
    least_iterations: int = 10  # but at least these
    first_step: float = 0.2  # of a potential for each surplus edge, in units of its surroundings
    decay: float = 4  # over all iterations the step shrinks by e to this power
    momentum: float = 0.3  # share of the last direction that an iteration keeps


class RegionTuning(NamedTuple):
    """The hierarchy, and the kicks that move a whole region."""

    size_power: float = 0.25  # a level splits by diameter times size to this power
    most_apart: float = 8  # a region stands apart by its parent's diameter over its own, up to this
    apart_power: float = 2  # a kick draws a region by that to this power,
    lottery_power: float = 0.5  # times its size to this one
    town_apart: float = 3  # a town stands apart by more than this,
    least_town: int = 8  # and has so many stops;
    town_share: float = 0.05  # a map of towns has this share of its stops in them
    smallest: int = 3  # stops, of a region that is kicked,
    largest: int = 1000  # and the most,
    largest_share: float = 0.4  # also as a share of the room
    draws: int = 4  # the most regions of which the best enters
    overpay: float = 1.5  # a stop or region enters if it costs less than this times its worth
    heat: float = 2  # factor on the temperature of such a kick


class CoarseTuning(NamedTuple):
    """Founders from a coarse map."""

    first_share: float = 0.6  # of the founders. It moves
    least_share: float = 0.15  # toward this when a random start does better,
    most_share: float = 0.9  # and toward this when a coarse one does,
    learning_rate: float = 0.5  # by about this share of the way, a batch
    largest: int = 20_000  # span; a larger tour averages over its regions anyway
    most_regions: int = 220  # of a level,
    least_members: int = 4  # or fewer, so that they have this many stops on average;
    least_regions: int = 10  # with fewer than these there is no coarse map
    level_range: float = 3  # a level may have fewer by up to this factor
    least_reach: float = 0.3  # share of a small tour's greatest reach within which regions split
    least_worth: float = 0.7  # factor on the multiplier, by which tiers are drawn,
    random_worth: float = 2  # and the most that is added to it at random
    shares: tuple[float, ...] = (0.3, 0.55, 0.8)  # of a region, at which its first tier may end
    crossing: float = 2.5  # the way across a region, in mean costs from its centre
    window: int = 20  # stops that the path within a region scans each way
    steps: int = 1000  # a coarse stop, for its anneal
    building_steps: int = 150  # a fine stop: the counted work of making a coarse map


class StartTuning(NamedTuple):
    """The tours that anneals start from."""

    noise: float = 0.05  # chance that the nearest-neighbour rule passes a node over
    window: int = 200  # nodes that it scans each way at a dead end
    anchor_reach: float = 2  # anchors are among so many spans of the nodes nearest the depot
    most_anchors: int = 4  # random nodes, besides the depot, near which nodes are preferred
    # The surcharge on a node at the rim of the region that a tour needs, in units or typical
    # penalties: the least, the random addition, and the power that keeps that mostly small.
    least_pull: float = 0.02
    random_pull: float = 1.5
    skew: int = 3
    usual_share: float = 0.5  # of all nodes, taken for a tour's size if no constraint tells it
    largest_patch: float = 0.3  # share of all nodes in the random patch that is avoided
    patch_surcharge: float = 10  # in typical penalties
    shortening: float = 0.85  # share of a nearest-neighbour tour's travel that an anneal leaves
    fittings: int = 2  # times that a start is rebuilt to fit the length limit
    least_visit: float = 0.2  # an LP value above a threshold rounds up: the lowest threshold,
    visit_range: float = 0.6  # and the range above it from which it is drawn


class KickTuning(NamedTuple):
    """The perturbations of an anneal."""

    size_skew: float = 2  # the higher, the more of the groups are small
    largest_reinsertion: int = 6  # nodes
    site_rivals: int = 3  # a kick moves to the longest edges among so many further nodes,
    stand_in_walk: int = 300  # or so many if the tour has a stand-in,
    stand_in_odds: int = 2  # for one kick in this many
    longest_piece: int = 20  # nodes between two cuts of a double bridge along the tour
    bridge_walk: int = 2  # candidate edges between two cuts of one across the tour
    site_walk: int = 8  # most nodes along the tour from one kick to the next
    jump_odds: int = 16  # one kick in so many goes far from the last, or grows far from the tour
    seed_tries: int = 8  # draws to find an unvisited node
    branches: int = 3  # a node; few make a patch long and thin, as a stretch of tour is
    places: int = 4  # candidates beside which an insertion is tried
    samples: int = 32  # random places tried for a node that has no candidate in the tour
    fill_growth: float = 1.3  # factor on the cost for prize that each sweep of a repair accepts


class AnnealingTuning(NamedTuple):
    """The cooling schedules. A pair of temperatures is the first and the last, in units."""

    map_exploring: tuple[float, float] = (1.5, 0.2)
    map_refining: tuple[float, float] = (1.2, 0.1)
    matrix_exploring: tuple[float, float] = (0.5, 0.05)
    matrix_refining: tuple[float, float] = (0.3, 0.01)
    region_share: float = 0.25  # of the steps go to kicks of whole regions,
    exploring_region_share: float = 0.1  # or this, for a founder of the generator
    opening_width: float = 0.03  # of its first descent, as a share of the room
    least_credit: float = 8  # units; a gain above this,
    credit_share: float = 0.05  # and above this share of the travel, may not break a constraint
    least_cooling: float = 2.5  # the first temperature over the last, when exploring
    least_heat: float = 0.25  # share of the first temperature that the shortest refining gets
    matrix_exploring_share: float = 0.25  # of the steps; the deep first descent does the most
    exploring_widths: tuple[float, float] = (0.1, 0.03)  # first and last, as shares of the room
    refining_width: float = 0.005  # the first, as a share of the room,
    least_refining_width: int = 8  # and in nodes
    refining_narrowing: int = 8  # the first width over the last
    small_size: int = 200  # nodes; below this the last width falls with the cube of the size
    merging_width: float = 0.02  # as a share of the room,
    least_merging_width: int = 3  # and in nodes
    quench_steps: int = 30  # a node
    quench_temperature: float = 0.02  # in units
    quench_widths: tuple[float, float] = (3, 1)  # first and last, in nodes
    longest: int = 1500  # steps a node; several anneals of this length, merged, beat a longer one
    slack_share: float = 0.3  # of length's multiplier, that applies however short a tour is
    scale_range: float = 1e9  # the scale is at least that of a node worth a unit over this
    multiplier_rate: float = 0.03  # share of the augmented Lagrangian's full update,
    rate_steps: float = 40_000  # or this over the steps of a short anneal,
    most_rate: float = 0.5  # up to this
    kicks_per_update: int = 16  # of the temperature, the penalty weight and the multiplier
    most_descent_steps: int = 2_000_000  # after one kick
    steps_per_slice: int = 1_000_000  # between looks at the clock


class CrossoverTuning(NamedTuple):
    """Edge assembly crossover. A trial builds the child of one E-set."""

    least_trials: int = 16  # a crossover
    trials_per_e_set: int = 3  # more, for each E-set that the child is to take
    trials_per_cycle: int = 3  # at most, for each AB-cycle
    most_trials: int = 4000
    most_steps: int = 5_000_000  # keeps one crossover well under a second on the largest instances
    block_share: float = 0.3  # of the trials join neighbouring AB-cycles, when cycles abound
    checks: int = 12  # groups in which the chosen E-sets are added; each group costs a rebuild
    merge_nodes: int = 600  # of a large subtour, that are searched for its cheapest merge


class PopulationTuning(NamedTuple):
    """The generator. A growth is the factor from one level of population to the next."""

    first_size: int = 7  # members,
    full_size_span: int = 2000  # and beyond this span
    size_decay: float = 0.6  # fewer, by this power of it
    size_growth: float = 2
    most_members: int = 512
    most_genes: int = 4_000_000  # members × nodes; each takes about 50 bytes
    founding_steps: int = 180  # a node, for a founder's anneal
    founding_growth: float = 1.3
    founder_batch: int = 4  # founders a thread and level, between updates of the multiplier
    e_set_share: float = 0.5  # E-sets that a child takes, for each AB-cycle
    e_set_growth: float = 0.4
    last_level: int = 10
    generations_to_grow: int = 10  # level k needs 2^(k − 1) times so many generations in the run
    quiet_share: float = 0.25  # a population has converged when at most this share improves,
    quiet_generations: int = 2  # so many generations in a row
    most_generations: int = 1000  # of one population
    width_per_distance: float = 0.7  # nodes, for each edge by which two members differ
    multiplier_rate: float = 0.3  # share of the augmented Lagrangian's full update, a generation
    slowest_width_divisor: int = 10  # that update is at most the one of width n over this
    elite: int = 8  # members of a converged population that are merged
    elite_steps: int = 1000  # a node, for the anneal of that merge
    least_elite_size: int = 50  # nodes that this anneal is sized for, at least


class ClusterTuning(NamedTuple):
    """The clusters, the analyser, and the clusters' own populations."""

    region_size: int = 12  # mean stops of the regions by which tours are compared,
    most_regions: int = 200  # unless that would make more than these
    even_pressure: float = 8  # the default --pressure where there are no towns to choose from
    least_pressure: float = 0.05  # a lower --pressure would stop the generator
    decline: float = 0.7  # of the clusters' share of the work, after a round with no better tour
    least_share: float = 0.25  # of the full share, to which it may fall
    remembered_gains: int = 3  # first rounds, whose greatest gain is a new cluster's hope,
    optimism: float = 1  # times this
    fatigue: float = 0.5  # units by which each round counts against a cluster
    reordered_share: float = 0.8  # of the founders tour the centre's stops afresh; others copy it
    effort: float = 0.9  # a founder's anneal, against one of the generator
    size_growth: float = 1.5  # of the population, from round to round


class Tuning(NamedTuple):
    """All the above, and how the parts share the work."""

    profile: ProfileTuning = ProfileTuning()
    potentials: PotentialTuning = PotentialTuning()
    alpha: AlphaTuning = AlphaTuning()
    regions: RegionTuning = RegionTuning()
    coarse: CoarseTuning = CoarseTuning()
    clusters: ClusterTuning = ClusterTuning()
    starts: StartTuning = StartTuning()
    kicks: KickTuning = KickTuning()
    annealing: AnnealingTuning = AnnealingTuning()
    crossover: CrossoverTuning = CrossoverTuning()
    population: PopulationTuning = PopulationTuning()

    patience_factor: float = 2  # a stall is this many times the work that the best tour took,
    patience_per_node: float = 0.003  # and at least so many seconds of work a node
    guided_starts: int = 4  # tours rounded from each LP solution
    guided_candidates: int = 6  # of a node's candidates, that come from the LP
    seconds_per_step: float = 30e-9
    seconds_per_job: float = 30e-6  # the Python around one anneal or crossover
