"""The tuning numbers of the search for fleets.

docs/benchmarks.md shows what each mechanism is worth. The numbers are the best of coarse trials on
its sets, and most could be half or twice as large with little loss. A *step* is a unit of counted
work, about one place tried.
"""

from typing import NamedTuple


class Tuning(NamedTuple):
    # One ruin.
    removed: float = 15  # stops taken out, on average, where every stop is required
    removed_beyond_trip: float = 4  # but no more than a typical trip has, and these
    removed_share: float = 0.2  # nor more of all the visits
    removed_optional: float = 7  # and where none is
    longest_string: float = 9
    split_share: float = 0.5  # of the strings, in which a part stays
    split_end: float = 0.05  # the chance that such a part ends after each of its stops
    rewired_share: float = 0.2  # of the ruins at a visit, which begin with 2-opt or 2-opt*
    rewired_optional: float = 0.25
    fleet_share: float = 0.3  # of the ruins, which open, empty or hand over a route
    newcomers: int = 14  # unvisited stops near the ruin that are tried, on average

    # One recreation.
    # Of the orders of insertion: at random, heaviest, narrowest window, farthest and nearest first.
    order_odds: tuple[int, ...] = (2, 6, 3, 3, 1)
    most_scanned: float = 200  # places; in a plan with no more, an insertion tries every route
    near_routes: int = 20  # or else those of so many visited neighbours
    longest_scanned: float = 40  # places; in a longer route it tries only those beside
    near: int = 8  # so many visited neighbours
    most_spares: int = 4  # kinds of which it tries an empty route
    chooses_again: bool = True  # the stops of the groups, by a shortest path
    most_trials: int = 6  # in vain, of a pair in one route
    most_alternatives: int = 8  # of a group, that are tried for a stop that was taken out

    # One anneal. Temperatures are in the cost of a typical leg, but for `hot_prize`.
    feasible_share: float = 0.45  # of the plans, which should keep each constraint
    feasible_optional: float = 0.25
    strict_stops: int = 500  # required ones, from which a feasible plan never breaks a constraint
    strict_mixed: bool = True  # nor one that only chooses among several sizes of vehicle
    weight_factor: float = 1.1  # by which a constraint's weight changes in a round
    cold: float = 0.025
    cold_optional: float = 0.02
    cold_prize: float = 0.06  # under the goal prize, in the prize that a leg's time brings
    hot: float = 1.5  # where every stop is required
    windows_heat: float = 3  # times as much again, where every window is narrow
    hot_optional: float = 0.4  # for each optional stop of a route
    hot_prize: float = 0.04  # the same under the goal prize, in typical prizes
    quench: float = 0.1  # the last share, in which the temperature falls to 0
    travel_price: float = 0.13  # under the goal prize: travel's weight, in prize a unit of time
    lesser_prize: float = 3  # lower quartiles of the visited prizes: the most that sets that rate
    discount: float = 0.55  # on travel at the start, where it decides which stops pay

    # The population and the clusters. A heat of 0 is `cold`, and 1 is that of a founder.
    savings: bool = True  # whether founders start from Clarke and Wright's routes
    founder_iterations: float = 1.5  # times the square of the stops visited
    offspring_share: float = 0.3  # of a founder's steps
    offspring_heat: float = 0.4
    centre_heat: float = 0.6
    long_route: int = 300  # stops, from which one route starts from a tour without windows
    relaxed_share: float = 0.1  # of the work, for that tour
    rounds: int = 60  # in which threads share one anneal, each with a part of the routes
    crowding: float = 0.05  # an offspring this near to a member competes with that one
    patience: int = 4  # generations with no better member, which end a population
