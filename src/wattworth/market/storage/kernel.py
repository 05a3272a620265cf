"""A battery's best schedule, compiled by Numba. Only `schedule.py` imports it.

The best cash still to come is a concave, piecewise-linear function of the stored energy: a list of values per MWh,
falling, each with a width. One interval's cost is convex in the change of stored energy, so a step back in time merges
two sorted lists and trims the ends. A forward pass then follows the thresholds.

A `site` has a row an interval, with the columns below; energies are MWh in that interval.
"""

import numpy as np

from wattworth.arrays import FloatArray, IntArray
from wattworth.compiling import compiled, inlined

OUTPUT, DEMAND, BUY, SELL, POWER, EXPORT, IMPORT = range(7)
SLOTS_PER_DAY = 96
_FORECAST_DAYS = 7
# Up to three prices (selling less, using spare output, buying), a turn from discharge to charge, and the overlap.
_MOST_STEPS = 5
_COST, _WIDTH, _CHARGE, _DISCHARGE = range(4)
_LEVEL = _COST
_MOST_TRIALS = 60


@inlined
def _steps(site: FloatArray, at: int, way: float, wear: float, steps: FloatArray) -> tuple[int, float, float]:
    """List an interval's steps from the fastest emptying to the fastest filling, cheapest first.

    A step has a cost per MWh stored, a width in MWh stored, and the changes in charge and discharge per MWh stored.
    Return their count, and the charge and discharge before the first. `way` is the efficiency of one way.
    """
    power, demand, output = site[at, POWER], site[at, DEMAND], site[at, OUTPUT]
    # The battery's net load up to which the site sells, then uses output that would be curtailed, then buys.
    lowest, back = max(-power, -site[at, EXPORT] - demand), 1 / way
    sell, buy = site[at, SELL], site[at, BUY]
    sells, buys, free = site[at, EXPORT], site[at, IMPORT], output
    if sell >= 0:
        prices, ends = (0.0, sell, buy), (free - sells - demand, free - demand, free + buys - demand)
    elif buy >= 0:
        prices, ends = (sell, 0.0, buy), (-demand, free - demand, free + buys - demand)
    else:
        prices, ends = (sell, buy, 0.0), (-demand, buys - demand, free + buys - demand)
    # Where taking energy pays enough, it pays to lose some by charging and discharging in turn within the interval.
    loss, overlaps = back - way, way < 1
    load, count = lowest, 0
    for part in range(3):
        price, end = prices[part], min(ends[part], power)
        if end <= load:
            continue
        if overlaps and price * loss < -wear * way:
            per_load = (way + back) / 2
            count = _add(
                steps, count, (price - wear / 2) / per_load, (end - load) * per_load, 0.5 / per_load, -0.5 / per_load
            )
            load = end
            continue
        if overlaps:
            count, overlaps = _end_overlap(steps, count, power - abs(load), loss, wear), False
        if load < 0:
            turn = min(end, 0.0)
            count, load = _add(steps, count, (price - wear) * way, (turn - load) * back, 0.0, -way), turn
        count, load = _add(steps, count, price * back, (end - load) * way, back, 0.0), end
    if overlaps:
        count = _end_overlap(steps, count, power - abs(load), loss, wear)
    if way < 1:
        return count, (power + lowest) / 2, (power - lowest) / 2
    return count, 0.0, -lowest


@inlined
def _end_overlap(steps: FloatArray, count: int, overlap: float, loss: float, wear: float) -> int:
    return _add(steps, count, -wear / loss, overlap / 2 * loss, -1 / loss, -1 / loss)


@inlined
def _add(steps: FloatArray, count: int, cost: float, width: float, charge: float, discharge: float) -> int:
    if width <= 0:
        return count
    steps[count, _COST], steps[count, _WIDTH] = cost, width
    steps[count, _CHARGE], steps[count, _DISCHARGE] = charge, discharge
    return count + 1


@inlined
def _step_back(future: FloatArray, first: int, end: int, steps: FloatArray, count: int, fall: float) -> tuple[int, int]:
    """Merge an interval's steps into `future[first:end]`, and trim it. The store can `fall` by so much."""
    rise = -fall
    for step in range(count):
        cost, width = steps[step, _COST], steps[step, _WIDTH]
        rise += width
        place = end
        while place > first and future[place - 1, 0] < cost:
            place -= 1
        if place > first and future[place - 1, 0] == cost:
            future[place - 1, 1] += width
            continue
        for later in range(end, place, -1):
            future[later, 0], future[later, 1] = future[later - 1, 0], future[later - 1, 1]
        future[place, 0], future[place, 1] = cost, width
        end += 1
    while end - first > 1 and future[first, 1] <= rise:
        rise -= future[first, 1]
        first += 1
    future[first, 1] -= rise
    while end - first > 1 and future[end - 1, 1] <= fall:
        fall -= future[end - 1, 1]
        end -= 1
    future[end - 1, 1] -= fall
    return first, end


@compiled
def _optimise(
    site: FloatArray,
    expected: FloatArray,
    battery: tuple[float, float, float],
    wear: float,
    stored: float,
) -> FloatArray:
    """Return each interval's charge and discharge, if later ones have the output and demand `expected`.

    `battery` is the most that is stored, the efficiency of one way, and the value of a MWh left at the end.
    """
    capacity, way, left_over = battery
    intervals = len(site)
    future = np.empty((_MOST_STEPS * intervals + 1, 2))
    future[0, 0], future[0, 1] = left_over, capacity
    first, end = 0, 1
    # Every interval's steps, last interval first, with the level to which each fills the store in place of its cost.
    steps, kept = np.empty((_MOST_STEPS * intervals, 4)), 0
    own, counts, flows = np.empty((_MOST_STEPS, 4)), np.empty(intervals, np.intp), np.empty((intervals, 2))
    for at in range(intervals - 1, -1, -1):
        count, charge, discharge = _steps(site, at, way, wear, own)
        counts[at], flows[at, 0], flows[at, 1] = count, charge, discharge
        change = charge * way - discharge / way
        for step in range(count):
            # Where the choice is even, the battery rests.
            cost, keeps, level = own[step, _COST], change + own[step, _WIDTH] / 2 < 0, 0.0
            for place in range(first, end):
                if future[place, 0] < cost or (future[place, 0] == cost and not keeps):
                    break
                level += future[place, 1]
            steps[kept, _LEVEL], steps[kept, _WIDTH] = min(level, capacity), own[step, _WIDTH]
            steps[kept, _CHARGE], steps[kept, _DISCHARGE] = own[step, _CHARGE], own[step, _DISCHARGE]
            change, kept = change + own[step, _WIDTH], kept + 1
        if expected[at, OUTPUT] != site[at, OUTPUT] or expected[at, DEMAND] != site[at, DEMAND]:
            count, charge, discharge = _steps(expected, at, way, wear, own)
        first, end = _step_back(future, first, end, own, count, discharge / way - charge * way)
    for at in range(intervals):
        charge, discharge = flows[at, 0], flows[at, 1]
        stored += charge * way - discharge / way
        kept -= counts[at]
        for step in range(kept, kept + counts[at]):
            taken = min(steps[step, _LEVEL] - stored, steps[step, _WIDTH])
            if taken <= 0:
                break
            stored += taken
            charge += taken * steps[step, _CHARGE]
            discharge += taken * steps[step, _DISCHARGE]
        noise = 1e-14 * (capacity + site[at, POWER])
        flows[at, 0], flows[at, 1] = charge if charge > noise else 0.0, discharge if discharge > noise else 0.0
    return flows


@compiled
def exchange(site: FloatArray, flows: FloatArray) -> FloatArray:
    """Return each interval's export, import and curtailment, at their best for a given charge and discharge."""
    grid = np.empty((len(site), 3))
    for at in range(len(site)):
        load, output = site[at, DEMAND] + flows[at, 0] - flows[at, 1], site[at, OUTPUT]
        wanted = site[at, EXPORT] if site[at, SELL] >= 0 else 0.0 if site[at, BUY] >= 0 else -site[at, IMPORT]
        used = min(max(load + wanted, 0.0), output)
        grid[at, 0], grid[at, 1], grid[at, 2] = max(used - load, 0.0), max(load - used, 0.0), output - used
    return grid


@compiled
def _totals(site: FloatArray, flows: FloatArray, wear: float) -> tuple[float, float]:
    """Return sales − purchases − wear, and the discharge."""
    grid, margin, discharged = exchange(site, flows), 0.0, 0.0
    for at in range(len(site)):
        margin += grid[at, 0] * site[at, SELL] - grid[at, 1] * site[at, BUY] - wear * flows[at, 1]
        discharged += flows[at, 1]
    return margin, discharged


@compiled
def _within_limit(
    site: FloatArray,
    expected: FloatArray,
    battery: tuple[float, float, float],
    wear: float,
    stored: float,
    most_mwh: float,
) -> tuple[FloatArray, FloatArray, float]:
    """`_optimise`, discharging at most `most_mwh`. Return two schedules to mix, and the weight of the second.

    More wear is tried where two schedules, one under the limit and one over it, would earn the same. When no schedule
    beats them there, the mix of the two that just meets the limit is the best.
    """
    over = _optimise(site, expected, battery, wear, stored)
    if most_mwh == np.inf:
        return over, over, 0.0
    high_margin, high = _totals(site, over, wear)
    if high <= most_mwh:
        return over, over, 0.0
    under: FloatArray = np.zeros((len(site), 2))
    low_margin, low = _totals(site, under, wear)
    for _ in range(_MOST_TRIALS):
        extra = max((high_margin - low_margin) / (high - low), 0.0)
        trial = _optimise(site, expected, battery, wear + extra, stored)
        margin, discharged = _totals(site, trial, wear)
        if margin - extra * discharged <= low_margin - extra * low + 1e-13 * (abs(high_margin) + abs(low_margin)):
            break
        if discharged > most_mwh:
            over, high, high_margin = trial, discharged, margin
        else:
            under, low, low_margin = trial, discharged, margin
    return under, over, (most_mwh - low) / (high - low)


@compiled
def plan(
    site: FloatArray,
    expected: FloatArray,
    edges: IntArray,
    battery: tuple[float, float, float],
    wear: float,
    allowed: FloatArray,
) -> FloatArray:
    """Plan each span between `edges` by itself. `allowed` is the most that is discharged by each interval's end."""
    (capacity, way, _), flows, stored, discharged = battery, np.empty((len(site), 2)), 0.0, 0.0
    for span in range(len(edges) - 1):
        first, end = edges[span], edges[span + 1]
        most_mwh = max(allowed[end - 1] - discharged, 0.0)
        one, other, weight = _within_limit(site[first:end], expected[first:end], battery, wear, stored, most_mwh)
        for at in range(end - first):
            for column in range(2):
                flows[first + at, column] = one[at, column] + (other[at, column] - one[at, column]) * weight
            discharged += flows[first + at, 1]
            stored += flows[first + at, 0] * way - flows[first + at, 1] / way
        stored = min(max(stored, 0.0), capacity)
    return flows


@compiled
def follow_demand(site: FloatArray, capacity: float, way: float, allowed: FloatArray) -> FloatArray:
    """Charge from surplus and cover shortfall, as far as power, store and the `allowed` discharge go."""
    flows, stored, discharged = np.zeros((len(site), 2)), 0.0, 0.0
    for at in range(len(site)):
        surplus, power = site[at, OUTPUT] - site[at, DEMAND], site[at, POWER]
        if surplus > 0:
            flows[at, 0] = max(min(surplus, power, (capacity - stored) / way), 0.0)
        else:
            flows[at, 1] = max(min(-surplus, power, stored * way, allowed[at] - discharged), 0.0)
        stored += flows[at, 0] * way - flows[at, 1] / way
        discharged += flows[at, 1]
    return flows


@compiled
def forecast(site: FloatArray, hours: FloatArray, slots: IntArray) -> tuple[FloatArray, FloatArray]:
    """Return each interval as it is seen when it comes, with its own output and demand; and as it is expected before.

    What is not known is its mean at that time of day over the seven days before; output and demand are averaged as
    power. With no such days, the battery rests. `slots` count from the first day's midnight.
    """
    holder = np.empty((slots.max() // SLOTS_PER_DAY + 1) * SLOTS_PER_DAY, np.int32)
    holder[:] = -1
    output_mw, demand_mw = np.empty(len(site)), np.empty(len(site))
    for at in range(len(site)):
        output_mw[at], demand_mw[at] = site[at, OUTPUT] / hours[at], site[at, DEMAND] / hours[at]
        first = slots[at]
        length = min(max(1, round(hours[at] * SLOTS_PER_DAY / 24)), SLOTS_PER_DAY - first % SLOTS_PER_DAY)
        for slot in range(first, first + length):
            holder[slot] = at
    now, later = site.copy(), site.copy()
    for at in range(len(site)):
        output, demand, buy, sell, count = 0.0, 0.0, 0.0, 0.0, 0
        for slot in range(slots[at] - _FORECAST_DAYS * SLOTS_PER_DAY, slots[at], SLOTS_PER_DAY):
            then = holder[slot] if slot >= 0 else -1
            if then >= 0:
                output, demand, count = output + output_mw[then], demand + demand_mw[then], count + 1
                buy, sell = buy + site[then, BUY], sell + site[then, SELL]
        if count == 0:
            now[at, POWER] = later[at, POWER] = 0.0
            count = 1
        later[at, OUTPUT], later[at, DEMAND] = output / count * hours[at], demand / count * hours[at]
        now[at, BUY] = later[at, BUY] = buy / count
        now[at, SELL] = later[at, SELL] = sell / count
    return now, later
