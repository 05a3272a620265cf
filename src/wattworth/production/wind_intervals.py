"""A wind farm's output interval by interval, for settling against prices and for timing failures."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, IntArray
from wattworth.production.curves import PowerCurve
from wattworth.production.output import Output
from wattworth.production.scenarios import pick
from wattworth.production.speeds import hours_of_day, turbine_factors
from wattworth.production.turbine import turbine_of
from wattworth.production.wind_site import daily, wind_site
from wattworth.project.energy import Wind
from wattworth.readers.series import TYPICAL_YEAR, Series
from wattworth.readers.zones import to_utc


@dataclass(frozen=True)
class _MeanTurbine:
    series: Series
    curve: PowerCurve
    factor: float
    within_day_std_m_s: float
    turbines: float
    spread: float

    def power_mw(self) -> FloatArray:
        speeds, place = _distinct_speeds(self.series)
        power_kw = self._power_kw(speeds)[place]
        if self.within_day_std_m_s:
            by_day = self._power_kw(hours_of_day(speeds, self.within_day_std_m_s)).mean(axis=1)
            power_kw = np.where(daily(self.series.hours), by_day[place], power_kw)
        return power_kw / 1000

    def _power_kw(self, speeds_m_s: FloatArray) -> FloatArray:
        places = turbine_factors(self.turbines, self.spread)
        return np.asarray(sum(self.curve.power_kw(speeds_m_s * (self.factor * own)) * share for own, share in places))


@lru_cache(maxsize=8)
def _distinct_speeds(series: Series) -> tuple[FloatArray, IntArray]:
    return np.unique(np.nan_to_num(series.values), return_inverse=True)


def wind_output(wind: Wind) -> Output | None:
    """Return the farm's output on the intervals of its wind file; None for statistics."""
    turbine = turbine_of(wind)
    site = wind_site(wind, turbine)
    if (series := site.series) is None:
        return None
    turbines = np.where(np.greater(wind.spread, 0), wind.turbines, 1.0) if np.any(wind.spread) else 1.0
    layout = (site.within_day_std_m_s, turbines, wind.spread)

    def shape(scenario: int, speed_scale: float) -> _MeanTurbine:
        curve = turbine.curve.part(slice(scenario, scenario + 1))
        factor = pick(site.hub_factor, scenario) * speed_scale
        return _MeanTurbine(series, curve, factor, *(pick(values, scenario) for values in layout))

    rotor = (wind.rated_kw, wind.rotor_diameter_m) if turbine.curve.scenarios > 1 else ()
    return Output(
        series=series,
        shape=shape,
        size=wind.turbines * (1 - wind.losses),
        stepped=wind.speed_scale,
        settings=(site.hub_factor, *layout, *(values for values in rotor if values is not None)),
        span=wind.years,
        warnings=turbine.warnings + site.warnings,
    )


def turbine_power_by_hour(wind: Wind, years: tuple[int, ...] | None = None) -> FloatArray | None:
    """Return the kW of the farm's mean turbine, after losses, as (years, 8760); None for statistics.

    `wind` is one scenario, and `years` default to its record's. Gaps hold the year's mean power, and a leap
    year is squeezed into 8760 equal parts.
    """
    if (output := wind_output(wind)) is None:
        return None
    series = output.series
    power_kw = 1000 * output.power_mw() / wind.turbines
    if series.typical_year:
        return np.tile(_by_hour(series, power_kw, TYPICAL_YEAR), (len(years or ()) or 1, 1))
    return np.stack([_by_hour(series, power_kw, year) for year in years or output.usable_years().years])


def _by_hour(series: Series, power_kw: FloatArray, year: int) -> FloatArray:
    known = (series.years == year) & np.isfinite(power_kw)
    hours, power_kw = series.hours[known], power_kw[known]
    mean_kw = np.average(power_kw, weights=hours)
    first, last = to_utc(np.array([str(year), str(year + 1)], "datetime64[s]"), series.time_zone)
    hour = np.timedelta64(1, "h")
    start, length = (series.start[known] - first) / hour, (last - first) / hour
    # Energy above the mean stands still in a gap, so interpolating it fills the gap with the mean.
    surplus = (power_kw - mean_kw) * hours
    after = np.cumsum(surplus)
    moments, levels = np.column_stack([start, start + hours]), np.column_stack([after - surplus, after])
    edges = np.linspace(0, length, int(HOURS_PER_YEAR) + 1)
    by_hour = np.diff(np.interp(edges, moments.ravel(), levels.ravel())) * HOURS_PER_YEAR / length
    return np.asarray(np.maximum(mean_kw + by_hour, 0.0))
