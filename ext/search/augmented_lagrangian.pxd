# The term that stands in for the minimum prize during the search. P is the prize collected:
#     h(P) = max(0, multiplier + weight * (min_prize - P))^2 / (2 * weight)

cdef struct AugmentedLagrangian:
    double multiplier
    double weight  # the penalty weight
    double min_prize


cdef inline double prize_value(const AugmentedLagrangian *h, double prize) noexcept nogil:
    """-h'(P): what one more unit of prize is worth."""
    return max(0.0, h.multiplier + h.weight * (h.min_prize - prize))


cdef inline double term_change(
    const AugmentedLagrangian *h, double prize, double gained
) noexcept nogil:
    """h(P + gained) - h(P), in a form that does not cancel."""
    cdef double old = prize_value(h, prize), new = prize_value(h, prize + gained)
    if old > 0 and new > 0:
        return -gained * (old + new) / 2
    return (new - old) * (new + old) / (2 * h.weight)
