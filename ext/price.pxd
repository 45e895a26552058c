# The augmented Lagrangian that stands in for the minimum prize during the search:
#     h(P) = max(0, multiplier + stiffness * (min_prize - P))^2 / (2 * stiffness)

cdef struct Price:
    double multiplier
    double stiffness
    double min_prize


cdef inline double marginal_price(const Price *price, double prize) noexcept nogil:
    """-h'(P): what one more unit of prize is worth."""
    return max(0.0, price.multiplier + price.stiffness * (price.min_prize - prize))


cdef inline double price_change(const Price *price, double prize, double gained) noexcept nogil:
    """h(P + gained) - h(P), in a form that does not cancel."""
    cdef double old = marginal_price(price, prize), new = marginal_price(price, prize + gained)
    if old > 0 and new > 0:
        return -gained * (old + new) / 2
    return (new - old) * (new + old) / (2 * price.stiffness)
