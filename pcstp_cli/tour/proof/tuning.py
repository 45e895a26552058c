"""The tuning numbers of the proof for one tour. docs/glossary.md defines the terms.

*Work* is in counted seconds. The *absolute gap* is the cutoff less the bound.
"""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The bound that needs no LP.
    least_degree_size: int = 150  # nodes; on fewer the LP has a better bound as soon
    degree_edges: int = 10  # a node
    degree_rounds: int = 60
    degree_share: float = 0.03  # of the search's work, that the rounds may take

    # The first-order method. The *size* of a value or a dual sets how far it moves.
    least_map: int = 110  # nodes, from which a map begins with it,
    clumped_legs: float = 2  # and a smaller one, if its mean leg is so many times its median;
    least_matrix: int = 650  # nodes, from which any instance does
    iterations: int = 50  # a round
    patience: int = 8  # it ends when so many rounds, or half as many after a split,
    least_gain: float = 0.05  # close less than this share of the absolute gap
    local_edges: int = 4  # a node's scale is the mean cost of so many of its edges
    set_scale: float = 0.4  # size of a new set's dual, as a share of how far it could rise
    least_size: float = 0.07  # of a value, and of a node's scale as a share of the median one
    dual_share: float = 0.35  # factor on the sizes of the duals: their moves against the values'
    memory: float = 0.6  # share of a size that outlasts a round
    noise: float = 0.004  # a smaller value counts as 0
    size_ratio: float = 1.4  # of sets that grow one from the other, one is taken in each such range
    link_share: float = 0.8  # a link has a row if its node's value is this share of its set's
    kept_edges: float = 2.5  # a degree row; pricing brings any other back
    splitting_gap: float = 0.012  # a narrower gap goes to the simplex method, and so does any
    split_gain: float = 0.15  # while the mean split closes less than this share of its gap

    # Pricing.
    first_edges: int = 6  # a node, in the first LP, and in the guidance for the search
    new_edges: int = 3  # a node, that one round may add
    guiding_legs: float = 3  # on a large map, guidance ends at this reduced cost, in mean legs
    least_ball_tree: int = 400  # nodes of a map; on fewer, pricing looks at every pair

    # Cuts. A rate is a count for each √n.
    violation: float = 0.02  # a cut that is violated by less is not worth its row
    subtour_rate: float = 3  # a round
    prize_cuts: int = 3  # a round
    least_balls: int = 4  # drawn in a round, and two more for each that was violated in the last
    most_sets: int = 40  # that the balls give in a round, and that a sweep gives
    comb_rate: float = 0.4  # combs wait for a round with fewer cuts; so many shrinkings are tried
    tree_shrinkings: int = 2  # or these, below the root
    shrinking_passes: int = 3  # at most
    merge_chance: float = 0.6  # that a pass merges the ends of a tight edge in a triangle,
    other_chance: float = 0.15  # and of any other
    combs: int = 15  # a round
    idle_rounds: int = 2  # that a cut may be slack before it is dropped
    root_rounds: int = 30  # cutting ends when so many rounds at the root, or one below it,
    least_progress: float = 0.15  # close less than this share of the absolute gap

    # Branching.
    least_fraction: float = 0.1  # distance from 0 and 1 of the visit to a region that is split on
    probes: int = 4  # splits that strong branching tries,
    probes_per_kind: int = 2  # of which so many may be regions, and so many nodes
    probe_pivots: int = 40  # for each side

    # Limits on memory, each times the nodes.
    most_open: int = 2_000_000  # subproblems; beyond it the order is depth first
    most_first_order: int = 200_000  # splits by the first-order method

    # Sharing the work. A ratio is the proof's work over the search's.
    ratio: float = 4  # under `auto` it falls with the cube of the size,
    easy_size: int = 650  # from so many nodes on,
    easy_time: float = 10  # and on a map in proportion to a time limit below this
    first_order_ratio: float = 0.25  # at least, while the first-order method is at the root;
    first_order_time: float = 1.8  # it falls with the cube of a time limit below this
    unlikely_factor: float = 0.1  # on the ratio, once a proof within the time is unlikely
    narrow_gap: float = 0.005  # within it the search has little to gain,
    narrow_factor: float = 3  # and this factor goes on the ratio, or less where that has fallen
    trial: float = 8  # work that an easy size gets before its progress is judged,
    short_trial: float = 0.3  # or this while the gap is
    wide_gap: float = 0.05  # wider than this
    first_guide: float = 0.2  # work after which the search first hears from the LP,
    guide_growth: float = 1.5  # and the factor on the work until it next does
    head_start_size: int = 40  # nodes; on up to so many the proof goes first, and mostly ends,
    head_start: float = 0.05  # within this work
    least_turn: float = 0.02  # work of the proof's turn, when it has a thread of its own,
    turn_share: float = 0.1  # plus this share of its work so far;
    beside_factor: float = 1.5  # meanwhile the search does so many times its part, up to as much
    largest_held_karp: int = 12  # nodes that `auto` solves with no LP


TUNING = Tuning()
