"""The time at which a project has earned back what it cost."""

import numpy as np

from wattworth.arrays import FloatArray, running

# A running sum this small beside its own peak is rounding, so a project that just breaks even pays back.
_ROUNDING = 1e-12


def payback(flows: FloatArray, times: FloatArray) -> FloatArray:
    """Return the last upward crossing of the running sum of (periods, scenarios) flows, interpolated.

    `times` (periods,) dates the flows, in ascending order. The result is NaN where the sum ends below
    zero, since a loss at the end undoes any earlier crossing, and 0 where it is never below zero.
    """
    balance = running(np.add, flows)
    owing = balance < -_ROUNDING * np.abs(balance).max(axis=0)
    last = len(flows) - 1 - np.argmax(owing[::-1], axis=0)
    following = np.minimum(last + 1, len(flows) - 1)
    scenario = np.arange(flows.shape[1])
    inflow = flows[following, scenario]
    share = np.minimum(-balance[last, scenario] / np.where(inflow > 0, inflow, np.nan), 1.0)
    crossing = times[last] + share * (times[following] - times[last])
    return np.where(owing[-1] | np.isnan(balance[-1]), np.nan, np.where(owing.any(axis=0), crossing, 0.0))
