"""Market prices as lines in time, at a level that can be moved as a whole."""

from dataclasses import dataclass

from wattworth.arrays import Number
from wattworth.finance.clock import Clock, Line
from wattworth.project.power import PowerProject


@dataclass(frozen=True)
class Prices:
    """One price a year. The lines are per unit of `level`, so that a break-even search only rescales them.

    `mean` is the market's price and `capture` what the plant's own output earns; `year_one` is the first
    value of `mean`. A support scheme is paid on the share `supported` of the energy, and settles against
    `reference`: that share times the price by which the scheme measures the market.
    """

    clock: Clock
    level: Number
    year_one: Number
    mean: Line
    capture: Line
    reference: Line
    supported: Line = 1.0

    def shortfall(self, strike: Line, level: Number) -> Line:
        """Return max(0, strike − reference price) per MWh sold."""
        return self.clock.positive_part(strike - self.reference * level)


def yearly_prices(project: PowerProject, clock: Clock) -> Prices:
    """Return the prices of a project that gives a number or a list, or no market at all."""
    market = project.market
    if market is None or market.price_per_mwh is None:
        course = clock.course(1.0, 0.0)
        return Prices(clock, 0.0, 1.0, course, course, course)
    price, growth = market.price_per_mwh, project.finance.growth(market.growth)
    if isinstance(price, tuple):
        course = clock.course(price, growth)
        return Prices(clock, market.scale, price[0], course, course, course)
    course = clock.course(1.0, growth)
    return Prices(clock, price * market.scale, 1.0, course, course, course)
