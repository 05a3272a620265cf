"""The rows of a cash flow: construction instalments at years −b … 0, then m periods in each operating year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wattworth.arrays import FloatArray, Number, total
from wattworth.finance.discounting import Rate, discount_factors


@dataclass(frozen=True)
class Timeline:
    """Years `first_year` … 0, then `life` years of m = `periods_per_year` periods. Period p ends at p / m years."""

    first_year: int
    life: int
    periods_per_year: int = 1

    @property
    def start(self) -> int:
        """The row of the first operating period."""
        return 1 - self.first_year

    @property
    def periods(self) -> int:
        """The number of operating periods."""
        return self.life * self.periods_per_year

    @property
    def times(self) -> FloatArray:
        """Each row's date, in years from the start of operation."""
        operating = np.arange(1.0, self.periods + 1) / self.periods_per_year
        return np.concatenate([np.arange(self.first_year, 1.0), operating])

    @property
    def uneven_times(self) -> FloatArray | None:
        """The `times`, unless the rows are a year apart, for which rates of return have a quicker way."""
        return None if self.periods_per_year == 1 else self.times

    def discount_factors(self, rate: Rate) -> FloatArray:
        """Return (1 + rate)^−time for each row, at a yearly `rate`."""
        if self.periods_per_year == 1:
            return discount_factors(rate, self.first_year, self.life)
        period_rate: Rate = np.expm1(np.log1p(rate) / self.periods_per_year)
        if isinstance(rate, tuple):
            period_rate = tuple(np.repeat(period_rate, self.periods_per_year).tolist())
        building = discount_factors(rate, self.first_year, 0)
        return np.concatenate([building, discount_factors(period_rate, 1, self.periods)])

    def repeat(self, yearly: FloatArray) -> FloatArray:
        """Give each period its year's value, as suits a price. A plain number holds throughout, and stays as it is."""
        if self.periods_per_year == 1 or yearly.ndim < 2:
            return yearly
        return np.repeat(yearly, self.periods_per_year, axis=0)

    def spread(self, yearly: FloatArray) -> FloatArray:
        """Share each year's amount equally among its periods."""
        return yearly if self.periods_per_year == 1 else self.repeat(yearly / self.periods_per_year)

    def by_year(self, line: FloatArray) -> FloatArray:
        """Add up a line of the operating periods by year."""
        if self.periods_per_year == 1:
            return line
        return total(line.reshape(self.life, self.periods_per_year, -1).swapaxes(0, 1))

    @property
    def yearly(self) -> "Timeline":
        """The same years, with one row each."""
        return Timeline(self.first_year, self.life)

    def year_sums(self, whole: FloatArray) -> FloatArray:
        """Add up a flow over all rows into years −b … N."""
        if self.periods_per_year == 1:
            return whole
        return np.concatenate([whole[: self.start], self.by_year(whole[self.start :])])

    def year_ends(self, whole: FloatArray) -> FloatArray:
        """Return a balance over all rows at the ends of years −b … N."""
        return np.concatenate([whole[: self.start - 1], whole[self.start - 1 :: self.periods_per_year]])

    def line(
        self,
        whole: FloatArray | None = None,
        *,
        construction: Number | None = None,
        year_zero: Number | None = None,
        operating: Number | None = None,
        end: Number | None = None,
    ) -> FloatArray:
        """Add up amounts into a (rows, scenarios) line.

        `whole` has every row already, `construction` years −b … 0, and `operating` the operating periods.
        `year_zero` and `end` are single amounts, of year 0 and of the last period.
        """
        amounts, width = (whole, construction, year_zero, operating, end), 1
        for amount in amounts:
            if isinstance(amount, np.ndarray) and amount.ndim:
                width = max(width, amount.shape[-1])
        line = np.zeros((self.start + self.periods, width))
        for amount, rows in zip(amounts, self._spans, strict=True):
            if amount is not None:
                part = line[rows]
                part += amount
        return line

    @cached_property
    def _spans(self) -> tuple[slice, ...]:
        """The rows of each argument of `line`."""
        start = self.start
        return slice(None), slice(start), slice(start - 1, start), slice(start, None), slice(-1, None)

    def ratio_line(self, operating: FloatArray) -> FloatArray:
        """Return a price or a ratio over all rows. It does not exist before operation, and is NaN there."""
        return self.line(construction=np.nan, operating=operating)
