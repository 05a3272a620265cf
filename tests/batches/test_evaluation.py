import numpy as np
import pandas as pd
import pytest

import wattworth as ww
from tests.models.reference import random_project
from wattworth.batches.evaluation import evaluate, valuations
from wattworth.batches.scenarios import Scenarios
from wattworth.project.schema.keys import flatten
from wattworth.valuation.cash_flow.method import CashFlow


def assert_equals_single_runs(project, changes, rows):
    batch = ww.appraise_many(project, changes)
    for row in rows:
        single = ww.appraise(project.replace({key: cells[row] for key, cells in changes.items()})).metrics
        for name in batch:
            wanted = getattr(single, name)
            np.testing.assert_equal(batch[name][row], np.nan if wanted is None else wanted, err_msg=f"{name}, {row}")


@pytest.mark.parametrize("seed", range(25))
def test_a_batch_equals_its_rows_bit_for_bit(seed):
    data, rng, count = random_project(seed), np.random.default_rng(seed), 300
    changes = {
        key: value * rng.uniform(0.9, 1, count)
        for key, value in flatten(data)
        if isinstance(value, float) and key != "debt.target_dscr" and rng.random() < 0.6
    }
    assert_equals_single_runs(ww.load(data), changes, rows=[0, 7, count - 1])


def test_whole_numbers_text_and_lists_vary_too(case):
    changes = {
        "plant.life_years": [20, 25, 20, 30, 20],
        "debt.years": np.array([10, 15, 12, 30, 5]),
        "debt.grace_years": [0, 1, 2, 3, 4],
        "tax.loss_years": [1, 2, 5, None, 0],
        "tax.depreciation_years": [3, 40, 4, 5, 6],
        "debt.repayment": ["annuity", "equal_principal", "annuity", "annuity", "annuity"],
        "market.price_per_mwh": [300, [400, 350], "310", 320.0, 330],
        "market.growth": ["2%", "inflation", 0.01, 0, 0],
        "investment.later.5": [1e6, 2e6, 0, 4e6, 9e7],
    }
    assert_equals_single_runs(ww.load(case("financed-farm")), changes, rows=range(5))


def test_results_do_not_depend_on_the_chunk_size(case, monkeypatch):
    changes = {"investment.per_kw": np.random.default_rng(1).uniform(4e3, 2e4, 601)}
    whole = ww.appraise_many(case("financed-farm"), changes)
    monkeypatch.setattr(CashFlow, "chunk", 100)
    cut = ww.appraise_many(case("financed-farm"), changes)
    np.testing.assert_equal(dict(cut), dict(whole))
    assert set(cut.warnings) == set(whole.warnings)


def test_a_long_life_in_quarters_is_valued_in_smaller_chunks(case):
    project = ww.load(case("financed-farm"), {"plant.life_years": 100, "finance.periods_per_year": 4})
    widths = []
    valuations(Scenarios(project, {"energy.scale": np.ones(9000)}), lambda rows, _: widths.append(len(rows)))
    assert sum(widths) == 9000
    assert max(widths) * 400 * 8 < 2**21  # bytes in a line


def test_only_the_metrics_asked_for_come_back(case):
    changes = {"investment.total": pd.Series([3e6, 4e6]), "support.per_mwh": 60}
    batch = ww.appraise_many(case("turbine"), changes, metrics=["npv"])
    assert list(batch) == ["npv"]
    assert batch["npv"] == pytest.approx([1602008.216976625, 602008.216976625])


def test_a_missing_metric_is_counted(case):
    batch = ww.appraise_many(case("turbine"), {"energy.full_load_hours": [2000, 0, 100]}, metrics=["irr"])
    assert np.isnan(batch["irr"]).tolist() == [False, True, True]
    assert batch.warnings[0].startswith("In 2 of 3 scenarios: There is no IRR")


@pytest.mark.parametrize(
    ("changes", "metrics", "message"),
    [
        ({"finance.discount_rate": np.array([0.05, 6])}, None, 'Scenario 2 of 2: .*0.06 or "6%"'),
        ({"investment.per_kw": np.array([1, np.nan])}, None, "Scenario 2 of 2: .*not a finite number"),
        ({"debt.years": np.array([10, 10.5])}, None, "not a whole number"),
        ({"debt.years": [10, 26]}, None, "Scenario 2 of 2: .*longer than the life"),
        ({"investment.grant": [0, 0, 1e9]}, None, "Scenario 3 of 3: investment.grant is more"),
        ({"investment.total": [1, 2]}, None, "exclude each other"),
        ({"debt.rat": [0.1]}, None, 'Did you mean "rate"'),
        ({"debt.rate": [0.1], "debt.share": [0.1, 0.2]}, None, "debt.rate has 1, debt.share has 2"),
        ({"debt.rate": []}, None, "above zero"),
        ({}, ["nvp"], 'Did you mean "npv"'),
        ({"debt": None}, ["min_dscr"], r"Add \[debt\]"),
    ],
)
def test_a_faulty_scenario_is_named(case, changes, metrics, message):
    with pytest.raises(ww.InputError, match=message):
        ww.appraise_many(case("financed-farm"), changes, metrics)


def test_faulty_rows_can_be_set_aside(case):
    faults = {}
    changes = {"investment.total": [3e6, -1, "much", 1e5, 4e6], "investment.grant": [0, 0, 0, 2e5, 0]}
    tally = evaluate(ww.load(case("turbine")), changes, ["npv"], on_fault=faults.__setitem__)
    assert sorted(faults) == [1, 2, 3]
    assert tally.metrics["npv"] == pytest.approx([1602008.217, np.nan, np.nan, np.nan, 602008.217], nan_ok=True)
