"""A battery's year on hourly prices, with size and efficiency differing in every scenario, against HiGHS and SAM."""

import tempfile
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from PySAM import Battery
from scipy import sparse
from scipy.optimize import linprog

import wattworth as ww
from benchmarks.harness import Row, afresh_seconds, cpu_seconds, speed_ratio
from benchmarks.projects import hourly_file, wind_and_prices

BATCH, SAMPLE, POWER_MW = 10_000, 4, 10.0


def programme(prices, energy_mwh, round_trip):
    """Charge, discharge and stored energy in each hour. Charging and discharging share the hour."""
    way, one, zero = round_trip**0.5, sparse.eye(len(prices)), np.zeros(len(prices))
    return {
        "c": np.concatenate([prices, -prices, zero]),
        "A_eq": sparse.hstack([-way * one, one / way, one - sparse.eye(len(prices), k=-1)], "csr"),
        "b_eq": zero,
        # That binds only where prices are negative, and HiGHS is quicker without the other rows.
        "A_ub": sparse.hstack([one, one, 0 * one], "csr")[prices < 0],
        "b_ub": zero[prices < 0] + POWER_MW,
        "bounds": np.repeat([[0, POWER_MW], [0, POWER_MW], [0, energy_mwh]], len(prices), axis=0),
    }


def sam_seconds(prices):
    """SAM's own default battery for one year. It models cells and plans by a heuristic, so its answer is another."""
    model = Battery.default("StandaloneBatterySingleOwner")
    inputs = {"analysis_period": 1, "system_use_lifetime_output": 0, "batt_replacement_option": 0}
    inputs |= {"ppa_multiplier_model": 1, "ppa_price_input": [0.001], "dispatch_factors_ts": prices.tolist()}
    for name, value in inputs.items():
        model.value(name, value)
    seconds = cpu_seconds(lambda: model.execute(0), repeat=1)
    assert max(model.Outputs.batt_power) > 0
    return seconds


def drawn_prices():
    with tempfile.TemporaryDirectory() as folder:
        scale = {"market.scale": {"distribution": "normal", "mean": 1, "std": 0.15}}
        project = ww.load(ww.new("merchant-battery", out=folder).files[0], {"uncertainty": scale})
        seconds = afresh_seconds(lambda: ww.simulate(project, runs=BATCH))
    return Row("A battery's risk, with the level of prices drawn", f"{BATCH:,} lives of 20 years", seconds, "s")


def against_peers():
    (_, prices), uniform = wind_and_prices(), np.random.default_rng(1).uniform
    changes = {"storage.energy_mwh": uniform(10, 40, BATCH), "storage.round_trip": uniform(0.8, 0.95, BATCH)}
    with tempfile.TemporaryDirectory() as folder:
        project = ww.load(
            {
                "name": "Benchmark",
                "currency": "USD",
                "plant": {"life_years": 1},
                "storage": {"power_mw": POWER_MW, "energy_mwh": 20, "planning": "perfect"},
                "investment": {"total": 1},
                "market": {"file": hourly_file(Path(folder) / "prices.csv", "price [USD/MWh]", prices)},
                "finance": {"discount_rate": 0},
            }
        )
        margins = ww.appraise_many(project, changes, ["npv"])["npv"] + 1
        ours = afresh_seconds(lambda: ww.appraise_many(project, changes, ["npv"])) / BATCH
    theirs = 0.0
    for row in range(SAMPLE):
        problem = programme(prices, *(values[row] for values in changes.values()))
        assert_allclose(margins[row], -linprog(**problem).fun, rtol=5e-4)
        theirs += cpu_seconds(lambda problem=problem: linprog(**problem), repeat=2) / SAMPLE
    work = "A battery's year; size and efficiency differ"
    yield speed_ratio(work, ours=ours, peer="HiGHS", theirs=theirs, at_least=300)
    yield speed_ratio(
        "The same, beside SAM's battery", ours=ours, peer="SAM", theirs=sam_seconds(prices), at_least=None
    )


def run():
    yield from against_peers()
    yield drawn_prices()
