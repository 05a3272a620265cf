"""Output settled against prices for a batch of scenarios, as figures by year of data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.market.settlement.cases import Case, Reference, sums_above_floor, sums_below_strike, yearly_sums
from wattworth.market.settlement.matching import Match
from wattworth.production.blending import Blend, part, pick
from wattworth.production.output import Output, Shape
from wattworth.production.record import by_life_year
from wattworth.readers.series.quality import weighted_means


@dataclass(frozen=True)
class Settlement:
    """Figures by year of data, each (years, scenarios or 1), at the file's prices and for a plant of size one.

    `possible_mwh` is the output before curtailment. The others are those of the dispatched flow, which no
    scaling of prices moves. `above_floor` leaves out the pieces below a price, and does not dispatch the rest anew.
    `at_reference` is the supported energy's value at the scheme's reference price.
    """

    matched: Match
    cases: Blend[Case]
    possible_mwh: FloatArray
    sold_mwh: FloatArray
    sales: FloatArray
    supported_mwh: FloatArray
    at_reference: FloatArray

    def possible_by_life_year(self, rows: IntArray) -> FloatArray:
        """Return the output before curtailment, in the unit of `above_floor`."""
        return by_life_year(self.possible_mwh, rows)

    def _whole(self, rows: IntArray) -> FloatArray:
        sums = self.sold_mwh, self.sales, self.supported_mwh, self.at_reference
        return np.stack([np.take_along_axis(each, rows, axis=0) for each in sums])

    def capture_by_month(self, floor_by_year: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return one scenario's mean price and capture price in each of the twelve months, over all years."""
        matched = self.matched
        months, prices = matched.price_series.months[matched.prices], matched.piece_prices
        sold = self.cases.mix(lambda case: case.energies_mwh()[1])[:, 0] * (prices >= floor_by_year[matched.rows])
        return weighted_means(months, prices, matched.hours, 12), weighted_means(months, prices, sold, 12)

    def above_floor(self, rows: IntArray, floor: FloatArray) -> FloatArray:
        """Return `sold_mwh`, `sales`, `supported_mwh` and `at_reference`, stacked, if output stops below `floor`.

        `rows` picks the year of data for each floor; both broadcast to (years of life, scenarios).
        """
        whole = self._whole(rows)
        if np.isneginf(floor).all():
            return whole
        return np.where(np.isneginf(floor), whole, self._mixed(sums_above_floor, len(whole), rows, floor))

    def in_year_one(self, rows: IntArray, floor: FloatArray) -> FloatArray:
        """Return `above_floor` for a column of years of data, each as the first of life, on `possible_mwh`'s scale."""
        return self.above_floor(rows, floor)

    def below_strike(
        self, rows: IntArray, strike: FloatArray, price_level: FloatArray, floor: FloatArray
    ) -> FloatArray:
        """Return `supported_mwh` and `at_reference`, stacked, where level × reference price < strike."""
        limit = np.where(price_level == 0, np.inf, strike / np.where(price_level == 0, 1.0, price_level))
        # A break-even search may try a negative level, which turns the order of prices round.
        turned = price_level < 0
        low, high = np.where(turned, limit, -np.inf), np.where(turned, np.inf, limit)
        return self._mixed(sums_below_strike, 2, rows, low if turned.any() else np.full((1, 1), -np.inf), high, floor)

    def _mixed(self, read: Callable[..., FloatArray], count: int, rows: IntArray, *prices: FloatArray) -> FloatArray:
        """Return `count` amounts for each scenario, read from its cases."""
        shape = np.broadcast_shapes(rows.shape, self.cases.weights.shape[1:], *(price.shape for price in prices))
        amounts = np.zeros((*shape[::-1], count))  # scenarios first, where picking some of them is quickest
        for case, scenarios, weight in self.cases.members():
            years = part(rows, scenarios).astype(np.intp)
            amounts[scenarios] += (weight * read(case, years, *(part(price, scenarios) for price in prices))).T
        return np.ascontiguousarray(amounts.T)


@dataclass(frozen=True)
class Rules:
    """How a project's output is run and supported. `stops` is 1 where it sells nothing at negative prices."""

    stops: Number = 0.0
    export_mw: Number = np.inf
    reference: str = "interval"
    by_output: bool = False
    negative_hours: Number = np.inf

    @property
    def settings(self) -> tuple[Number, ...]:
        return self.stops, self.export_mw, self.negative_hours

    def case(self, matched: Match, shape: Shape, scenario: int) -> Case:
        measure = Reference(matched, self.reference, shape if self.by_output and self.reference != "interval" else None)
        stops, export_mw, negative_hours = (pick(values, scenario) for values in self.settings)
        return Case(matched, shape, measure, bool(stops), export_mw, negative_hours)


def settle(output: Output, matched: Match, rules: Rules) -> Settlement:
    """Settle an output whose size changes nothing but the scale: it meets no export limit."""
    cases = output.cases(lambda scenario, shape: rules.case(matched, shape, scenario), *rules.settings)
    return Settlement(matched, cases, *cases.mix(yearly_sums))
