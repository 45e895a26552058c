"""Path relinking: how a centre assimilates an offspring."""

from pcstp_cli._ext.core.individual cimport Individual
from pcstp_cli._ext.published.linked_tour cimport LinkedTour, improves


def relink(LinkedTour tour not None, Individual centre not None, Individual offspring not None):
    """The best tour on a path from the centre to the offspring, both ends included.

    `tour` is used as work space.
    """
    cdef Individual best = offspring if offspring.objective <= centre.objective else centre
    cdef Individual between
    cdef int moves
    tour.load(centre)
    with nogil:
        moves = walk(tour, offspring, 2 * tour.problem.size, best.objective)
    if moves == 0:
        return best
    # Walking again to the best point is cheaper than a copy at each improvement.
    tour.load(centre)
    with nogil:
        walk(tour, offspring, moves, best.objective)
    between = tour.individual()
    return between if between.objective < best.objective else best


cdef int walk(LinkedTour tour, Individual target, int limit, double to_beat) noexcept nogil:
    """Make the tour agree with the target, one stop after another from the depot, in at most
    `limit` moves. Returns how many led to the best tour with enough prize, or 0 if none did."""
    cdef const int *ahead = direction(tour, target)
    cdef int depot = tour.problem.depot
    cdef int found, wanted, last = depot, moves = 0, best_moves = 0
    while moves < limit:
        found, wanted = tour.successor[last], ahead[last]
        if found == wanted:
            if found == depot:
                break
            last = found
            continue
        if found != depot and ahead[found] == found:
            # last-found-b  ->  last-b, since the target does not visit it
            tour.remove(found)
        else:
            # last-found ... a-wanted-b  ->  last-wanted-found ... a-b
            if tour.visits(wanted):
                tour.remove(wanted)
            tour.insert(wanted, last)
        moves += 1
        if tour.prize >= tour.problem.min_prize and improves(tour.objective, to_beat):
            best_moves, to_beat = moves, tour.objective
    tour.steps += tour.size + 4 * moves
    return best_moves


cdef const int *direction(LinkedTour tour, Individual target) noexcept nogil:
    """The target's links, read backwards if that is the same tour and agrees more with ours."""
    cdef int node, agreement = 0
    if not tour.problem.symmetric:
        return target.successor
    for node in range(tour.problem.size):
        agreement += <int>(tour.successor[node] == target.successor[node])
        agreement -= <int>(tour.successor[node] == target.predecessor[node])
    return target.successor if agreement >= 0 else target.predecessor
