"""Prices from a file: settled once by interval, then laid on the years of life."""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.errors import InputError
from wattworth.finance.clock import Clock, Line
from wattworth.market.prices import Prices
from wattworth.market.settlement import Settlement, settle
from wattworth.production.output import Output
from wattworth.production.record import by_life_year
from wattworth.production.years import file_name
from wattworth.project.power import PowerProject
from wattworth.readers.series import Series
from wattworth.readers.timeseries import read_chosen

# No market's mean price of a MWh is this low, in any currency. That of a kWh often is.
_LEAST_USUAL_PRICE = 2.0


@dataclass(frozen=True)
class _Flat:
    """The same power at all times."""

    prices: Series

    def power_mw(self) -> FloatArray:
        return np.ones(len(self.prices.values))


def settle_project(project: PowerProject, output: Output | None) -> tuple[Settlement, list[str]]:
    """Settle a project's output against its price file, and return warnings. No `output` means flat output."""
    market, support = project.market, project.support
    assert market is not None
    assert market.file is not None
    prices = read_chosen(market.file, "price", market, key="market")
    if prices.currency and prices.currency != project.currency.upper():
        raise InputError(
            f'{prices.source}: column "{prices.column}" is in {prices.currency}, but the project\'s currency is '
            f'{project.currency}, and nothing is converted. Set currency = "{prices.currency}" and give every amount '
            "in it, or use prices in the project's currency."
        )
    settlement = settle(
        output or Output(series=prices, shape=lambda *_: _Flat(prices)),
        prices,
        span=market.years,
        reference=support.reference if support else "interval",
        by_output=support is not None and support.reference_weights == "output",
        curtail_below=market.curtail_below_per_mwh,
        negative_hours=support.negative_hours if support else None,
    )
    warnings = [*prices.warnings, *settlement.matched.warnings]
    if output is None:
        warnings.append(
            "The output has no time stamps, so it is taken as flat through the year and earns the mean price. Wind "
            "and sun earn less than that: give a file under [energy.wind], [energy.solar] or [energy.series]."
        )
    if np.abs(settlement.matched.mean_price).max() < _LEAST_USUAL_PRICE:
        warnings.append(
            f"The prices in {file_name(prices)} are very low. If they are per kWh, set "
            f'market.unit = "{project.currency}/kWh".'
        )
    return settlement, warnings


@dataclass(frozen=True, kw_only=True)
class FilePrices(Prices):
    """Prices whose sliding premium is settled by interval. `rows` are the years of data in the years of life."""

    settlement: Settlement
    rows: IntArray
    growth: Line

    def shortfall(self, strike: Line, level: Number) -> Line:
        """Return the mean of max(0, strike − reference price) over the energy sold.

        In continuous time strike and prices move within a year; their yearly means decide which intervals are paid.
        """
        years = len(self.rows)
        strikes, growths = (
            line if isinstance(line, np.ndarray) else line.by_year(years) for line in (strike, self.growth)
        )
        below = self.settlement.below_strike(self.rows, strikes, growths * level)
        sold_mwh = by_life_year(self.settlement.sold_mwh, self.rows)
        paid, at_reference = (self.clock.staircase(per_mwh(amount, sold_mwh)) for amount in below)
        return strike * paid - self.growth * at_reference * level


def per_mwh(amount: FloatArray, sold_mwh: FloatArray) -> FloatArray:
    """Divide by the energy sold. A year that sells nothing gets zero."""
    return np.asarray(amount / np.where(sold_mwh == 0, np.inf, sold_mwh))


def file_prices(project: PowerProject, clock: Clock, settlement: Settlement, rows: IntArray, first_row: int) -> Prices:
    """Return the settled prices, growing from year 2. The price quoted for year 1 is the mean of `first_row`."""
    assert project.market is not None
    growth = clock.course(1.0, project.finance.growth(project.market.growth))
    mean_price = settlement.matched.mean_price

    def line(amount: FloatArray) -> Line:
        return clock.staircase(by_life_year(per_mwh(amount, settlement.sold_mwh), rows))

    return FilePrices(
        clock,
        level=project.market.scale,
        year_one=float(mean_price[first_row]),
        mean=clock.staircase(by_life_year(mean_price[:, None], rows)) * growth,
        capture=line(settlement.sales) * growth,
        reference=line(settlement.at_reference) * growth,
        supported=line(settlement.supported_mwh),
        settlement=settlement,
        rows=rows,
        growth=growth,
    )
