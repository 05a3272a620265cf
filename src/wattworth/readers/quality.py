"""What is missing from a record, and whether it changes level abruptly."""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, IntArray
from wattworth.readers.intervals import HOUR
from wattworth.readers.stamps import Times

# Yearly mean wind varies by about 5 %. A step of several times that comes from the instrument or its site.
_JUMP = 0.2
_COMPLETE = 0.8


@dataclass(frozen=True)
class Gaps:
    """Stretches without a valid value between the first stamp and the last, in UTC."""

    start: Times
    end: Times
    missing_steps: int


@dataclass(frozen=True)
class Years:
    year: IntArray
    mean: FloatArray
    covered: FloatArray
    """The share of the calendar year that has valid values."""


def find_gaps(start: Times, hours: FloatArray, values: FloatArray) -> Gaps:
    """Count steps that are marked as missing and steps that have no row alike."""
    end = start + np.round(hours * HOUR).astype("timedelta64[s]")
    absent = np.round((start[1:] - end[:-1]).astype(int) / HOUR / hours[:-1])
    valid = ~np.isnan(values)
    opens, closes = np.append(start[:1], end[valid]), np.append(start[valid], end[-1:])
    real = (closes - opens).astype(int) > hours.min() * HOUR / 2
    return Gaps(opens[real], closes[real], int(absent.sum() + (~valid).sum()))


def by_year(years: IntArray, hours: FloatArray, values: FloatArray) -> Years:
    """Return each calendar year's time-weighted mean, NaN where it has no valid value."""
    valid = ~np.isnan(values)
    year = np.arange(years.min(), years.max() + 1)
    covered, total = (
        np.bincount(years[valid] - year[0], weights, len(year)) for weights in (hours[valid], (hours * values)[valid])
    )
    is_leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return Years(year, total / np.where(covered > 0, covered, np.nan), covered / (HOURS_PER_YEAR + 24 * is_leap))


def wind_jumps(years: Years, source: str) -> list[str]:
    """Warn where the mean wind of one complete year is far from that of the complete year before."""
    complete = (years.covered >= _COMPLETE) & (years.mean > 0)
    year, mean = years.year[complete], years.mean[complete]
    jumps = np.flatnonzero(np.abs(np.log(mean[1:] / mean[:-1])) > np.log1p(_JUMP))
    if not len(jumps):
        return []
    listed = "; ".join(f"from {mean[at]:.1f} m/s in {year[at]} to {mean[at + 1]:.1f} in {year[at + 1]}" for at in jumps)
    return [
        f"The mean wind in {source} jumps {listed}. That is more than weather explains: the instrument or its "
        "site has probably changed. Prefer years from one side of a jump."
    ]
