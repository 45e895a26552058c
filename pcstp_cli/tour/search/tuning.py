"""The tuning numbers of `--method ecs`. docs/glossary.md defines the terms.

A *unit* is a typical difference between the costs of two good edges. A *step* is about one edge
looked at, and "steps a node" count the nodes of the span.
"""

from typing import NamedTuple


class Moves(NamedTuple):
    """The moves of the descent, and the kicks."""

    breadth: tuple[int, ...]  # candidates tried for the first new edge, the second, and so on
    max_nodes: int  # nodes that one move may add or drop
    max_changes: int  # removed edges plus nodes, in a move that adds or drops any
    largest_group: int  # nodes that one kick may add or drop
    founding_steps: int = 70  # of a founder's anneal, for each node
    heat: float = 1.3  # the first temperature of an anneal, in units
    bridge_range: float = 1  # a double bridge is up to this many times its usual size
    stretch_share: float = 1  # of the anneals, that use stretches
    greed: float = 1  # chance that a start goes on to the best free candidate


class Tuning(NamedTuple):
    # Measuring the instance.
    candidates: int = 10  # edges a node
    spread_candidates: int = 8  # a node's spread is the range of the costs of so many of them
    unit_per_spread: float = 0.57
    visit_candidates: int = 3  # a visit is taken to cost the mean of so many cheapest edges
    stand_in_ratio: float = 8  # costs above a jump by this factor stand in for "no road"
    least_locality: float = 0.3  # share of neighbours in common, beyond chance, that makes a map
    sparse_share: float = 0.3  # of the nodes lack a full list of roads, in a sparse network
    tour_margin: float = 2.5  # the span over the expected size of a tour
    largest_hierarchy: int = 100_000  # stops; a run on more never gets to use it

    # On a map many shallow moves beat few deep ones. Elsewhere only long chains find gains.
    map_moves: Moves = Moves((5, 3), 2, 3, 30, heat=1)
    whole_map_moves: Moves = Moves((5, 3, 2), 0, 0, 20, 0, heat=0.8, bridge_range=30, greed=0.5)
    network_moves: Moves = Moves((5, 4, 3), 3, 5, 8)
    one_way_moves: Moves = Moves((5, 3), 2, 3, 30, founding_steps=150, heat=1.8, stretch_share=0.5)
    matrix_moves: Moves = Moves((5, 4, 3, 2), 4, 7, 4, heat=0.4)

    # Stretches.
    longest_stretch: int = 24  # nodes
    way_back: float = 0.4  # share of the edge that closes an added path, that its gain must cover

    # Node potentials, and α-nearness.
    smoothings: tuple[float, ...] = (3, 0.7, 0.2, 0.05)  # in units, between the rounds
    potential_iterations: int = 15  # a round
    damping: float = 0.7  # share of the full update that an iteration takes
    alpha_candidates: int = 5
    alpha_iterations: int = 100  # or fewer on a large map,
    most_alpha_visits: int = 1_500_000  # so that iterations × nodes stays below this
    alpha_rate: float = 0.2  # of a potential for each surplus edge, in units of its surroundings
    alpha_decay: float = 4  # over all iterations that rate shrinks by e to this power

    # Starts. Founders take these kinds in turn, and a plain one where theirs cannot be made.
    starts: tuple[str, ...] = ("coarse", "plain", "plain", "plain")
    strict_starts: tuple[str, ...] = ("coarse", "compact", "coarse", "plain")
    largest_coarse_span: int = 20_000  # a larger tour averages over its regions anyway
    most_regions: int = 500  # of a coarse map,
    least_members: int = 4  # or fewer, so that they have this many stops on average
    starts_per_map: int = 8  # or more, where a tour has few of the stops
    level_range: float = 3  # a map may have fewer regions by up to this factor
    crossing: float = 2.5  # the way across a region, in mean costs from its centre
    remoteness: float = 20  # the most charge on a node at the rim of a start, in units;
    remoteness_skew: float = 8  # a plain start's share of it is a uniform draw to this power
    rim_power: float = 4  # of a node's distance, with which a compact start's charge grows
    patch: int = 50  # nodes, at most, whose costs a plain start scales by one random factor,
    patch_noise: float = 0.7  # which is up to so much above or below 1
    shortening: float = 0.85  # share of a nearest-neighbour tour's travel that an anneal leaves

    # Kicks.
    largest_reinsertion: int = 6  # nodes
    longest_piece: int = 20  # nodes between two cuts of a double bridge
    walk: int = 8  # the most edges to the next kick, or to an unvisited node
    jump_odds: int = 16  # one kick in so many goes far from the last, or grows far from the tour
    places: int = 4  # candidates beside which an insertion is tried

    # Anneals. A weight of w charges 1 unit a stop to a tour that is 1 / w of the span short.
    centre_steps: int = 100  # a node, for a cluster's centre and for a tour from elsewhere
    coarse_steps: int = 400  # a node of a coarse map
    refining_steps: int = 500  # a node, for the best member of a population
    heat_ratio: float = 7  # the first temperature over the last
    low_weight: float = 14  # at which most populations are bred, and a founder's anneal begins
    middle_weight: float = 40  # at which that ends, and a refinement begins
    high_weight: float = 1600  # at which a refinement ends
    multiplier_steps: float = 40_000  # over an anneal's steps: the share of a multiplier's update
    slack_share: float = 0.3  # of length's multiplier, that applies however short a tour is

    # Crossover. A trial builds the child of one E-set.
    trials_per_cycle: int = 2  # for each AB-cycle that the child is to take,
    least_trials: int = 10  # and for so many more
    rebuilds: int = 12  # groups in which the chosen E-sets are added
    e_set_share: float = 0.18  # E-sets that a child takes, for each AB-cycle

    # The sizes of the populations.
    first_size: int = 14  # also that of a strict one
    growth: int = 2  # the factor from one to the next,
    members_per_generation: int = 3  # up to so many for each generation of the run so far
    most_members: int = 512
    most_genes: int = 4_000_000  # members × nodes; each takes about 50 bytes
    sight: int = 6  # one takes all the time left, unless that would allow so many times its size,
    nodes_per_sight: int = 80  # or once for each so many nodes: on a large map, only size helps
    fitted_share: float = 0.92  # of that time, that its founding and breeding are to take
    crossovers: float = 18  # of founders, that take as long as the breeding of one member,
    least_breeding: float = 0.5  # which is taken to be at least this share of its founding
    generations_left: int = 19  # of the present length, that the time left must allow,
    shrinkage: float = 0.9  # or else only this share of the members goes on,
    least_size: int = 8  # but no fewer than these

    # Breeding.
    founder_batch: int = 4  # founders a thread at least, between updates of the multipliers
    quiet_share: float = 0.2  # a population has converged when at most this share improves,
    quiet_generations: int = 2  # so many generations in a row
    multiplier_rate: float = 0.3  # share of a multiplier's full update, a generation
    most_miss: float = 0.01  # of the incumbent's objective; strict populations follow a wider one

    # The run.
    patience_factor: float = 2  # a stall is this many times the work that the best tour took,
    patience_per_node: float = 0.003  # and at least so many seconds of work a node
    guided_candidates: int = 6  # of a node's candidates, that come from an LP
