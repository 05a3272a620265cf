import csv

import numpy as np
import pytest

import wattworth as ww

GRID = ["--vary", "energy.full_load_hours=1500:2000:2", "--vary", "finance.discount_rate=6%,0.1", "--metric", "lcoe"]


def test_the_turbines_published_table(run_cli, case, tmp_path):
    rows = run_cli("sweep", case("turbine"), *GRID, "--json", "--out", tmp_path / "grid.csv").json["rows"]
    assert [tuple(row.values()) for row in rows] == [
        (1500, 0.06, pytest.approx(98.23, abs=0.005)),
        (1500, 0.1, pytest.approx(130.17, abs=0.005)),
        (2000, 0.06, pytest.approx(73.67, abs=0.005)),
        (2000, 0.1, pytest.approx(97.63, abs=0.005)),
    ]
    with (tmp_path / "grid.csv").open(encoding="utf-8-sig") as file:
        assert [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)] == rows


def test_each_point_is_its_own_appraisal_whatever_the_order_of_words_and_numbers(case):
    project = ww.load(case("financed-farm"))
    vary = {
        "tax.rate": [0.1, 0.3],
        "plant.life_years": [20, 22, 25],
        "debt.rate": [0.04, 0.07],
        "tax.losses": ["none", "immediate"],
    }
    values = ww.sweep(project, vary, metrics="equity_npv").values["equity_npv"]
    for index in np.ndindex(values.shape):
        point = {key: options[at] for (key, options), at in zip(vary.items(), index, strict=True)}
        assert values[index] == ww.appraise(project.replace(point)).metrics.equity_npv


@pytest.mark.parametrize(("suffix", "start"), [(".svg", b"<svg"), (".png", b"\x89PNG"), (".pdf", b"%PDF")])
def test_the_nomogram_is_labelled(run_cli, case, tmp_path, suffix, start):
    assert run_cli("sweep", case("turbine"), *GRID, "--plot", path := tmp_path / f"chart{suffix}").code == 0
    assert path.read_bytes().startswith(start)
    for label in ("LCOE (EUR/MWh)", "Full-load hours (h/year)", ">6%<", ">10%<") if suffix == ".svg" else ():
        assert label in path.read_text(encoding="utf-8")


def test_the_best_number_of_crews_is_found(case):
    failures = {"crew_cost_per_year": 3000, "failures": {"gearbox": {"per_year": 2, "cost": 0, "repair_hours": 400}}}
    wind = {"mean_m_s": 5.5, "turbine": "E-82/2000", "hub_height_m": 100, "turbines": 40}
    project = ww.load(case("turbine"), {"energy": {"wind": wind}, "plant.capacity_mw": None, "operations": failures})
    npv = ww.sweep(project, {"operations.crews": "1:20:20"}, metrics="npv").values["npv"]
    assert 4 < 1 + np.argmax(npv) < 12  # on average 3.3 turbines are being repaired


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["energy.full_load_hours=1:2000:100000", "tax.rate=0:0.5:100000"], "the limit is 10,000,000"),
        (["energy.full_load_hours=1:2000:1e12"], "limit"),
        (["energy.full_load_hours=1000:9000:3"], "at most 8760"),
        (["plant.life_years=10:20:4"], "whole numbers"),
        (["investment.grant=0,4e6"], "At investment.grant = 4000000"),
        (["tax.rat=0,0.1"], 'Did you mean "rate"'),
    ],
)
def test_a_bad_grid_is_refused(run_cli, case, vary, words):
    outcome = run_cli("sweep", case("turbine"), *(f"--vary={each}" for each in vary))
    assert outcome.code == 2
    assert words in outcome.err
