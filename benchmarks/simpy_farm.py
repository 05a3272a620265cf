"""A plain SimPy model of a farm with repair crews. It shares no code with Wattworth's own event loop."""

import random

import simpy

YEAR = 8760


def run_farm(*, turbines, crews, travel_hours, failures, years, seed):
    """Return one life's availability and repair cost. Each of `failures` is (per year, cost, repair hours)."""
    chance = random.Random(seed)
    clock = simpy.Environment()
    dispatcher = simpy.Resource(clock, capacity=crews)
    rates = [rate for rate, _, _ in failures]
    end = years * YEAR
    totals = {"running": 0.0, "cost": 0.0}

    def turbine():
        while True:
            until_failure = chance.expovariate(sum(rates) / YEAR)
            totals["running"] += min(until_failure, end - clock.now)
            yield clock.timeout(until_failure)
            _, cost, repair_hours = chance.choices(failures, weights=rates)[0]
            totals["cost"] += cost
            with dispatcher.request() as crew:
                yield crew
                yield clock.timeout(travel_hours + repair_hours)

    for _ in range(turbines):
        clock.process(turbine())
    clock.run(until=end)
    return totals["running"] / (turbines * end), totals["cost"]
