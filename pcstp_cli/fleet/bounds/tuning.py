"""The tuning numbers of the proof for several routes. docs/routes.md explains the terms."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # Limits on memory.
    most_arcs: int = 4_000_000  # of all kinds of vehicle together
    most_labels: int = 3_000_000  # in one pass, at 48 bytes each
    most_paths: int = 1_500_000  # in an enumeration
    most_routes: int = 150_000  # in a pool
    most_open_bytes: int = 100_000_000  # of the arcs of the subproblems that are open
    most_states: int = 1_000_000  # of all grids together, at 32 bytes each

    listing_seconds: float = 3  # of counted work, after which `auto` gives up a listing

    # The ascent.
    large: int = 100  # customers, from which a fleet whose travel counts gets one
    ascent_share: float = 0.1  # of the planned time; up to twice that if its passes are few
    passes: int = 100  # that the grids are sized for
    fewest_passes: int = 40  # that are worth making
    most_passes: int = 400
    full_passes: int = 4
    near_arcs: int = 6  # into and out of each customer, at first
    load_share: float = 0.65  # of the cost; if the loads explain so much, the buckets are of load
    brief_share: float = 0.5  # the same where services take less of the day than the next
    brief_services: float = 0.1
    first_move: float = 0.15  # of a dual in one pass, in the mean cost of a visit
    last_move: float = 0.0075
    short_route: float = 10  # stops; longer walks on load get smaller moves, and more passes
    most_cover: float = 2  # calls for each customer, to which a pass's walks are scaled down

    # Column generation.
    first_neighbours: int = 6  # in an ng-neighbourhood
    sparse_arcs: int = 12  # into and out of each node, in a quick pass
    new_columns: int = 25  # from one pass
    columns_per_row: int = 6  # that the LP keeps
    smoothing: float = 0.8  # the weight of the best duals so far, beside the LP's
    first_exact: float = 0.6  # counted seconds, after which a first exact pass is due
    spare_share: float = 0.2  # of the work so far, for a pass that may not be needed
    paths_per_second: float = 400_000  # of the work so far, that an enumeration may try
    # Each is a share of the gap.
    converged: float = 0.1  # what pricing may still gain when it stops
    least_gain: float = 0.05  # of a round that is worth repeating
    beam_error: float = 0.25  # of an estimate, beyond which the beam widens
    restart: float = 0.8  # that a better plan must leave, for the proof to begin again

    # Sharing the work with the search.
    head_start: float = 0.15  # of the planned time
    search_seconds: float = 1.2  # that the search then has to itself,
    per_square: float = 1.25e-4  # and so many more, times the square of the stops visited;
    large_per_square: float = 6.25e-4  # or these on a large fleet, which has a fair bound by then
    few_routes: int = 8  # up to which a large fleet with no ascent keeps the head start
    patience: float = 3  # or less, once it has worked so many times as long as its best plan took
    auto_ratio: float = 4  # the proof's work for each unit of the search's, after that
    exact_ratio: float = 10
    useful_gap: float = 0.15  # of what a plan can change; with a wider gap, the next ratio holds
    far_ratio: float = 0.1
    edge_delay: float = 0.15  # counted seconds of labelling, before the edge LP joins in
    leader_ratio: float = 8  # the work of the relaxation with the better bound, to the other's


TUNING = Tuning()
