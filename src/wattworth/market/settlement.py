"""Settling output against prices interval by interval, reduced once to figures by year of data.

Sales and all schemes but the sliding premium are linear in the price level and the strike, so a few sums
hold them. A sliding premium needs the energy whose reference price lies below the strike: a running sum
over the reference prices in order gives that exactly, for any strike.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number
from wattworth.market.matching import Match, match
from wattworth.market.rules import negative_run_hours, period_means, reference_prices
from wattworth.production.output import Output, Shape
from wattworth.production.scenarios import Blend, blend, part, pick
from wattworth.production.years import Span
from wattworth.readers.quality import weighted_means
from wattworth.readers.series import Series


@dataclass(frozen=True)
class _Reference:
    """How a scheme measures the market: over which `period`, and weighted by time or by the output `weights`."""

    matched: Match
    period: str
    weights: Shape | None

    def prices(self) -> FloatArray:
        """Return each piece's reference price."""
        matched, prices = self.matched, self.matched.price_series
        if self.weights is None:
            return reference_prices(prices, self.period)[matched.prices]
        energy = np.maximum(matched.energy_mwh(self.weights), 0.0)
        return period_means(prices.local_start[matched.prices], self.period, prices.values[matched.prices], energy)


@dataclass(frozen=True)
class _Case:
    """One shape of output under one set of rules."""

    matched: Match
    shape: Shape
    reference: _Reference
    curtail_below: float
    negative_hours: float

    def energies_mwh(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return each piece's energy: what could be produced, what is sold, and what is supported."""
        prices, at = self.matched.price_series, self.matched.prices
        possible = self.matched.energy_mwh(self.shape)
        sold = np.where(prices.values[at] < self.curtail_below, 0.0, possible)
        return possible, sold, np.where(negative_run_hours(prices)[at] >= self.negative_hours, 0.0, sold)


@lru_cache(maxsize=1024)
def _yearly_sums(case: _Case) -> FloatArray:
    matched, prices = case.matched, case.matched.price_series
    possible, sold, supported = case.energies_mwh()
    sales = sold * prices.values[matched.prices]
    at_reference = supported * case.reference.prices()
    return np.stack([matched.by_year(amounts) for amounts in (possible, sold, sales, supported, at_reference)])


@dataclass(frozen=True)
class _Ladder:
    """Each year's distinct reference prices in order. A rung's key is its year's row × len(levels) + its rank."""

    levels: FloatArray
    keys: IntArray

    def rungs_below(self, rows: IntArray, price: Number) -> IntArray:
        """Count the rungs of earlier years, and those of the year `rows` that are below `price`."""
        return np.asarray(np.searchsorted(self.keys, rows * len(self.levels) + np.searchsorted(self.levels, price)))


@lru_cache(maxsize=8)
def _ladder(reference: _Reference) -> tuple[_Ladder, IntArray]:
    """Return the ladder, and each piece's rung on it."""
    levels, ranks = np.unique(reference.prices(), return_inverse=True)
    keys, rungs = np.unique(reference.matched.rows * len(levels) + ranks, return_inverse=True)
    return _Ladder(levels, keys), rungs


@lru_cache(maxsize=128)
def _running_sums(case: _Case) -> tuple[_Ladder, FloatArray]:
    """Return the ladder, with the supported energy below each rung and its value at the reference price."""
    ladder, rungs = _ladder(case.reference)
    energy = np.bincount(rungs, case.energies_mwh()[2])
    amounts = np.stack([energy, energy * ladder.levels[ladder.keys % len(ladder.levels)]])
    return ladder, np.pad(np.cumsum(amounts, axis=1), ((0, 0), (1, 0)))


@dataclass(frozen=True)
class Settlement:
    """Figures by year of data, each (years, scenarios or 1), at the file's prices and for a plant of size one.

    `possible_mwh` is the output before curtailment. `at_reference` is the supported energy's value at the
    scheme's reference price.
    """

    matched: Match
    cases: Blend[_Case]
    possible_mwh: FloatArray
    sold_mwh: FloatArray
    sales: FloatArray
    supported_mwh: FloatArray
    at_reference: FloatArray

    def capture_by_month(self) -> tuple[FloatArray, FloatArray]:
        """Return one scenario's mean price and capture price in each of the twelve months, over all years."""
        matched, series = self.matched, self.matched.price_series
        months, prices = series.months[matched.prices], series.values[matched.prices]
        sold = self.cases.mix(lambda case: case.energies_mwh()[1])[:, 0]
        return weighted_means(months, prices, matched.hours, 12), weighted_means(months, prices, sold, 12)

    def below_strike(self, rows: IntArray, strike: FloatArray, level: FloatArray) -> FloatArray:
        """Return `supported_mwh` and `at_reference`, stacked, where level × reference price < strike.

        `rows` picks the year of data for each strike and level; all broadcast to (years of life, scenarios).
        """
        limit = np.where(level == 0, np.inf, strike / np.where(level == 0, 1.0, level))
        amounts = np.zeros((2, *np.broadcast_shapes(rows.shape, limit.shape, self.cases.weight.shape)))
        for case, scenarios, weight in self.cases.members():
            ladder, sums = _running_sums(case)
            years, prices = part(rows, scenarios).astype(np.intp), (-np.inf, part(limit, scenarios), np.inf)
            first, cut, last = (ladder.rungs_below(years, price) for price in prices)
            # A break-even search may try a negative level, which turns the order of prices round.
            turned = part(level, scenarios) < 0
            low, high = np.where(turned, cut, first), np.where(turned, last, cut)
            amounts[..., scenarios] += weight * (sums[:, high] - sums[:, low])
        return amounts


def settle(
    output: Output,
    prices: Series,
    *,
    span: Span = None,
    reference: str = "interval",
    by_output: bool = False,
    curtail_below: Number | None = None,
    negative_hours: Number | None = None,
) -> Settlement:
    """Settle `output` against `prices`. Curtailment and the negative-price rule look at prices as recorded."""
    matched = match(output.series, output.span, output.least_coverage, prices, span)
    rules = (-np.inf if curtail_below is None else curtail_below, np.inf if negative_hours is None else negative_hours)

    def case(scenario: int, stepped: float) -> _Case:
        shape = output.shape(scenario, stepped)
        measure = _Reference(matched, reference, shape if by_output and reference != "interval" else None)
        return _Case(matched, shape, measure, *(pick(rule, scenario) for rule in rules))

    cases = blend(case, output.stepped, *output.settings, *rules)
    return Settlement(matched, cases, *cases.mix(_yearly_sums))
