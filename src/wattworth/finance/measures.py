"""NPV and rates of return of the caller's own cash flows, with every input checked.

`values` is one series of shape (periods,), which gives one number, or many of shape (scenarios, periods),
which give one number each. The first value falls at time zero and is not discounted.
"""

import datetime
import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wattworth import limits
from wattworth.arrays import FloatArray, Number
from wattworth.errors import InputError
from wattworth.finance.returns.exponential_sums import sign_beyond_noise
from wattworth.finance.returns.rates import Reason, Returns, modified_rate, net_present_value, rates_of_return

Dates: TypeAlias = Iterable[str | datetime.date | np.datetime64]

DAYS_PER_YEAR = 365.0


class RateOfReturnWarning(UserWarning):
    """A rate of return does not exist, is one of several, or cannot be read in the usual way."""


def npv(values: ArrayLike, *, rate: ArrayLike, dates: Dates | None = None) -> Number:
    """Return the net present value, Σ valueₖ / (1 + rate)^tₖ.

    Parameters
    ----------
    values : array_like, (periods,) or (scenarios, periods)
        Net cash flows, inflows positive. The first falls at time zero. [money]
    rate : float or array_like
        Discount rate, such as the WACC: one, one a scenario, or many for one series. [fraction a period]
    dates : iterable of dates or ISO strings, optional
        One for each period. tₖ is then the days since the earliest over 365, and rates are a year. Otherwise tₖ = k.

    Returns
    -------
    float or ndarray
        NPV at time zero, for each scenario or rate. [money]

    References
    ----------
    docs/methods/rates-of-return.md. With `dates` in order it is a spreadsheet's XNPV; a spreadsheet's NPV starts at t =
    1.
    """
    flows, single = _flows(values)
    rate = _rate("rate", rate, flows, single)
    flows, times = _timed(flows, dates)
    with np.errstate(all="ignore"):
        worth = net_present_value(flows, rate, times)
    if not np.isfinite(worth).all():
        raise InputError("The NPV is too large to be held as a number. Use a rate further from -100%.")
    return _shaped(worth, single and not np.ndim(rate))


def irr(values: ArrayLike, *, dates: Dates | None = None) -> Number:
    """Return the internal rate of return: the r at which Σ valueₖ / (1 + r)^tₖ = 0.

    Parameters
    ----------
    values : array_like, (periods,) or (scenarios, periods)
        Net cash flows, inflows positive. The first falls at time zero. [money]
    dates : iterable of dates or ISO strings, optional
        One for each period. tₖ is then the days since the earliest over 365, and rates are a year. Otherwise tₖ = k.

    Returns
    -------
    float or ndarray
        The root at which NPV falls through zero if exactly one does, else the only root, else NaN. [fraction a period]

    Warns
    -----
    RateOfReturnWarning
        If there are several roots or none, or NPV does not fall at the only one.

    References
    ----------
    docs/methods/rates-of-return.md gives the choice among roots and their accuracy.
    """
    found, single = _returns(values, dates)
    unusual = (found.reason != Reason.ORDINARY).nonzero()[0]
    if len(unusual):
        first = int(unusual[0])
        place = f"{len(unusual):,} of {len(found.irr):,} scenarios need care. The first is row {first}. "
        warnings.warn(f"{'' if single else place}{found.warning(first)}", RateOfReturnWarning, stacklevel=2)
    return _shaped(found.irr, single)


def irr_roots(values: ArrayLike, dates: Dates | None = None) -> FloatArray:
    """Return every r above −100 % at which Σ valueₖ / (1 + r)^tₖ = 0.

    Parameters
    ----------
    values : array_like, (periods,) or (scenarios, periods)
        Net cash flows, inflows positive. The first falls at time zero. [money]
    dates : iterable of dates or ISO strings, optional
        One for each period. tₖ is then the days since the earliest over 365, and rates are a year. Otherwise tₖ = k.

    Returns
    -------
    ndarray, (roots,) or (scenarios, most roots)
        Ascending, padded with NaN, and empty if there is none. A multiple root appears once. [fraction a period]

    References
    ----------
    Laguerre's rule of signs and Rolle's theorem, as docs/methods/rates-of-return.md sets out.
    """
    found, single = _returns(values, dates)
    return found.roots[:, 0] if single else found.roots.T


def mirr(values: ArrayLike, *, finance_rate: ArrayLike, reinvest_rate: ArrayLike) -> Number:
    """Return the modified internal rate of return.

    MIRR = (FV of the inflows / PV of the outflows)^(1/n) − 1, where n is the last period, even if its value is zero.

    Parameters
    ----------
    values : array_like, (periods,) or (scenarios, periods)
        Net cash flows, inflows positive. The first falls at time zero. [money]
    finance_rate : float or array_like
        Discounts the outflows to the first period. [fraction a period]
    reinvest_rate : float or array_like
        Compounds the inflows to the last period. [fraction a period]

    Returns
    -------
    float or ndarray
        MIRR, for each scenario or rate. [fraction a period]

    Warns
    -----
    RateOfReturnWarning
        If there is not both an inflow and an outflow. The MIRR is then NaN.

    References
    ----------
    docs/methods/rates-of-return.md. It is a spreadsheet's MIRR.
    """
    flows, single = _flows(values)
    finance = _rate("finance_rate", finance_rate, flows, single)
    reinvest = _rate("reinvest_rate", reinvest_rate, flows, single)
    if np.ndim(finance) and np.ndim(reinvest) and np.size(finance) != np.size(reinvest):
        raise InputError("finance_rate and reinvest_rate differ in length. Give as many of each, or one.")
    with np.errstate(all="ignore"):
        rates = modified_rate(flows, finance, reinvest)
    mixed = (flows.max(axis=0) > 0) & (flows.min(axis=0) < 0)
    if (mixed & ~(np.isfinite(rates) & (rates > -1))).any():
        raise InputError("The MIRR cannot be held as a number. Use rates nearer to zero.")
    if not mixed.all():
        place = "" if single else f" for {np.count_nonzero(~mixed):,} of {len(mixed):,} scenarios"
        message = f"There is no MIRR{place}: it needs both an inflow and an outflow."
        warnings.warn(message, RateOfReturnWarning, stacklevel=2)
    return _shaped(rates, single and not np.ndim(finance) and not np.ndim(reinvest))


def net_by_time(flows: FloatArray, times: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Net the (periods, scenarios) flows that fall together. Return them and their times, in order."""
    order = np.argsort(times, kind="stable")
    times, starts = np.unique(times[order], return_index=True)
    flows = flows[order]
    if len(times) < len(flows):
        net, gross = np.add.reduceat(flows, starts), np.add.reduceat(np.abs(flows), starts)
        flows = np.where(sign_beyond_noise(net, gross) == 0, 0.0, net)
    return flows, times


def _timed(flows: FloatArray, dates: Dates | None) -> tuple[FloatArray, FloatArray | None]:
    if dates is None:
        return flows, None
    if isinstance(dates, str) or not isinstance(dates, Iterable):
        raise InputError(f"dates = {dates!r} is not a list. Give one date for each value.")
    days = np.array([_day(date, place) for place, date in enumerate(dates)])
    if len(days) != len(flows):
        raise InputError(f"There are {len(flows)} values but {len(days)} dates. Give one date for each value.")
    return net_by_time(flows, (days - days.min()) / DAYS_PER_YEAR)


def _day(date: Any, place: int) -> int:
    try:
        day = date.astype("datetime64[D]").item() if isinstance(date, np.datetime64) else date
        day = datetime.datetime.fromisoformat(day.strip()) if isinstance(day, str) else day
        return int(day.toordinal())
    except (AttributeError, ValueError):
        raise InputError(f'dates[{place}] = {date!r} is not a date. Write it as "2026-03-31".') from None


def _returns(values: ArrayLike, dates: Dates | None) -> tuple[Returns, bool]:
    # The solver marks what is not finite, which spares undated values a pass of their own.
    flows, single = _flows(values, checked=dates is not None)
    found = rates_of_return(*_timed(flows, dates))
    if (found.reason == Reason.NOT_FINITE).any():
        _flows(values)
    return found, single


def _numbers(name: str, given: ArrayLike, *, checked: bool = True) -> FloatArray:
    try:
        numbers = np.asarray(given)
        if numbers.dtype.kind not in "iufO" or np.ma.is_masked(given):
            raise TypeError(numbers.dtype)
        numbers = numbers.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold real numbers only, and rows of equal length.") from None
    if checked and not np.isfinite(numbers).all():
        index = np.argwhere(~np.isfinite(numbers))[0].tolist()
        raise InputError(f"{name}{index or ''} is {numbers[tuple(index)]}. Give a finite number.")
    return numbers


def _flows(values: ArrayLike, *, checked: bool = True) -> tuple[FloatArray, bool]:
    """Return the values as (periods, scenarios), and whether they were a single series."""
    numbers = _numbers("values", values, checked=checked)
    if numbers.ndim not in (1, 2) or not numbers.size:
        raise InputError(f"values has shape {numbers.shape}. Give (periods,) or (scenarios, periods), not empty.")
    if numbers.shape[-1] == 1 and numbers.size > 1:
        raise InputError("values is one column, which means scenarios of one period each. Give it as a row.")
    if numbers.shape[-1] > limits.CASH_FLOWS:
        raise InputError(f"values has {numbers.shape[-1]:,} periods. The most is {limits.CASH_FLOWS:,}.")
    return np.atleast_2d(numbers).T, numbers.ndim == 1


def _rate(name: str, given: ArrayLike, flows: FloatArray, single: bool) -> Number:
    rate = _numbers(name, given)
    if rate.ndim > 1 or not rate.size or (rate.ndim and not single and len(rate) != flows.shape[1]):
        raise InputError(f"{name} has shape {rate.shape}. Give one rate, or one for each scenario.")
    if (rate <= -1).any():
        raise InputError(f"{name} = {rate.min():g} is not above -100%. Give a fraction, such as 0.06 for 6%.")
    return rate if rate.ndim else float(rate)


def _shaped(values: FloatArray, single: bool) -> Number:
    return float(values[0]) if single else values
