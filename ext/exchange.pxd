from pcstp_cli._ext.working_tour cimport WorkingTour


cdef enum:
    MAX_GAPS = 10
    MAX_NODES = 6

# A sequential move. Gap i is cut out of the tour from entry[i], through its neighbour
# toward[i], to exit[i]; nodes inside a gap are dropped. A new path runs from each exit to the
# next gap's entry, through the added nodes that name that gap.
cdef struct Exchange:
    int gaps
    int entry[MAX_GAPS]
    int exit[MAX_GAPS]
    int toward[MAX_GAPS]
    int drops
    int dropped[MAX_NODES]
    int adds
    int added[MAX_NODES]
    int added_after_gap[MAX_NODES]


cdef bint apply_exchange(const Exchange *move, WorkingTour tour) noexcept nogil
