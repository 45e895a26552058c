"""Every tuning number of `--method ecs`. docs/ecs.md defines the terms.

Three units recur. A *unit* is a typical difference between the costs of two good edges. A *step*
is about one edge looked at. A *width* states a penalty weight: a tour that misses a constraint by
that many nodes pays one unit more for each further node.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Neighbourhood:
    """The moves of the descent, and the size of a kick."""

    breadth: tuple[int, ...]  # candidates tried for the first new edge, the second, and so on
    max_nodes: int  # nodes that one move may add or drop
    max_steps: int  # removed edges plus nodes, in a move that adds or drops any
    largest_group: int  # nodes that one kick may add or drop


@dataclass(frozen=True)
class ProfileTuning:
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
    noise_per_unit: float = 1e-7  # a smaller gain, in units, is rounding noise
    noise_per_term: float = 1e-14  # and so is this share of the largest cost or penalty
    # On a map many shallow moves beat few deep ones. Elsewhere only long chains find gains.
    symmetric_map: Neighbourhood = Neighbourhood((5, 5), 2, 3, 60)
    asymmetric_map: Neighbourhood = Neighbourhood((5, 4, 3, 2), 2, 6, 60)
    matrix: Neighbourhood = Neighbourhood((5, 4, 3, 2), 2, 6, 2)


@dataclass(frozen=True)
class PotentialTuning:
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


@dataclass(frozen=True)
class StartTuning:
    """The tours that anneals start from."""

    noise: float = 0.05  # chance that the nearest-neighbour rule passes a node over
    window: int = 200  # nodes that it scans each way at a dead end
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


@dataclass(frozen=True)
class KickTuning:
    """The perturbations of an anneal."""

    largest_reinsertion: int = 10  # nodes
    longest_piece: int = 20  # nodes between two cuts of a double bridge along the tour
    bridge_walk: int = 3  # candidate edges between two cuts of one across the tour
    site_walk: int = 8  # most nodes along the tour from one kick to the next
    jump_odds: int = 16  # one kick in so many goes far from the last, or grows far from the tour
    seed_tries: int = 8  # draws to find an unvisited node
    branches: int = 3  # a node; few make a patch long and thin, as a stretch of tour is
    places: int = 4  # candidates beside which an insertion is tried
    samples: int = 32  # random places tried for a node that has no candidate in the tour
    fill_growth: float = 1.3  # factor on the cost for prize that each sweep of a repair accepts


@dataclass(frozen=True)
class AnnealingTuning:
    """The cooling schedules. A pair of temperatures is the first and the last, in units."""

    map_exploring: tuple[float, float] = (3.0, 0.2)
    map_refining: tuple[float, float] = (2.0, 0.1)
    matrix_exploring: tuple[float, float] = (0.5, 0.05)
    matrix_refining: tuple[float, float] = (0.3, 0.01)
    least_cooling: float = 2.5  # the first temperature over the last, when exploring
    least_heat: float = 0.25  # share of the first temperature that the shortest refining gets
    matrix_exploring_share: float = 0.25  # of the steps; the deep first descent does the most
    exploring_widths: tuple[float, float] = (0.5, 0.1)  # first and last, as shares of all nodes
    refining_width: float = 0.01  # the first, as a share of all nodes,
    least_refining_width: int = 8  # and in nodes
    refining_narrowing: int = 8  # the first width over the last
    small_size: int = 200  # nodes; below this the last width falls with the cube of the size
    merging_width: float = 0.02  # as a share of all nodes,
    least_merging_width: int = 3  # and in nodes
    quench_steps: int = 30  # a node
    quench_temperature: float = 0.02  # in units
    quench_widths: tuple[float, float] = (3, 1)  # first and last, in nodes
    longest: int = 1500  # steps a node; several anneals of this length, merged, beat a longer one
    slack_share: float = 0.3  # of length's multiplier, that applies however short a tour is
    scale_range: float = 1e9  # the scale is at least that of a node worth a unit over this
    multiplier_rate: float = 0.03  # share of the augmented Lagrangian's full update
    kicks_per_update: int = 16  # of the temperature, the penalty weight and the multiplier
    most_descent_steps: int = 2_000_000  # after one kick
    steps_per_slice: int = 1_000_000  # between looks at the clock


@dataclass(frozen=True)
class CrossoverTuning:
    """Edge assembly crossover. A trial builds the child of one E-set."""

    least_trials: int = 16  # a crossover
    trials_per_e_set: int = 4  # more, for each E-set that the child is to take
    trials_per_cycle: int = 3  # at most, for each AB-cycle
    most_trials: int = 4000
    most_steps: int = 5_000_000  # keeps one crossover well under a second on the largest instances
    block_share: float = 0.3  # of the trials join neighbouring AB-cycles, when cycles abound
    checks: int = 12  # groups in which the chosen E-sets are added; each group costs a rebuild
    merge_nodes: int = 600  # of a large subtour, that are searched for its cheapest merge


@dataclass(frozen=True)
class PopulationTuning:
    """The generator. A growth is the factor from one level of population to the next."""

    first_size: int = 8  # members, over the size factor
    size_growth: int = 2
    most_members: int = 512
    most_genes: int = 4_000_000  # members × nodes; each takes about 50 bytes
    founding_steps: int = 140  # a node, for a founder's anneal
    founding_growth: float = 1.3
    founder_batch: int = 4  # founders a thread and level, between updates of the multiplier
    e_set_share: float = 0.5  # E-sets that a child takes, for each AB-cycle
    e_set_growth: float = 0.4
    last_level: int = 10
    generations_to_grow: int = 10  # level k needs 2^(k − 1) times so many generations in the run
    quiet_share: float = 0.25  # a population has converged when at most this share improves,
    quiet_generations: int = 3  # so many generations in a row
    most_generations: int = 1000  # of one population
    width_per_distance: float = 0.7  # nodes, for each edge by which two members differ
    multiplier_rate: float = 0.3  # share of the augmented Lagrangian's full update, a generation
    slowest_width_divisor: int = 10  # that update is at most the one of width n over this
    elite: int = 8  # members of a converged population that are merged
    elite_steps: int = 300  # a node, for the anneal of that merge
    least_elite_size: int = 50  # nodes that this anneal is sized for, at least
    repeating_size_factor: float = 2  # above it, that anneal is repeated
    worthwhile_gain: float = 1e-4  # while it gains this share of the objective


@dataclass(frozen=True)
class Tuning:
    """All the above, and how the parts share the work."""

    profile: ProfileTuning = ProfileTuning()
    potentials: PotentialTuning = PotentialTuning()
    starts: StartTuning = StartTuning()
    kicks: KickTuning = KickTuning()
    annealing: AnnealingTuning = AnnealingTuning()
    crossover: CrossoverTuning = CrossoverTuning()
    population: PopulationTuning = PopulationTuning()

    max_clusters: int = 5  # the default of --max-clusters,
    radius: float = 0.1  # of --radius,
    allocation_iterations: int = 20  # and of --allocation-iterations
    refining_share: float = 0.2  # the local searcher's work, against that of the generator
    least_refining_steps: int = 100  # a node; a shorter anneal does not repay its first descent
    patience_factor: float = 2  # a stall is this many times the work that the best tour took,
    patience_per_node: float = 0.003  # and at least so many seconds of work a node
    guided_starts: int = 4  # tours rounded from each LP solution
    guided_candidates: int = 6  # of a node's candidates, that come from the LP
    seconds_per_step: float = 30e-9
    seconds_per_job: float = 30e-6  # the Python around one anneal or crossover
