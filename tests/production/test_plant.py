"""Plants are kept between valuations, and never outlive a change of their inputs or files."""

import numpy as np
import pandas as pd
import pytest

import wattworth as ww
from wattworth.valuation.engine import value

HOURS = pd.date_range("2023", "2024", freq="h", inclusive="left")


def write_wind(path, m_s):
    pd.DataFrame({"time (UTC)": HOURS, "wind speed [m/s]": m_s + np.arange(8760) % 2}).to_csv(path, index=False)


def write_curve(path, kw_per_m_s):
    path.write_text(f"speed (m/s),power (kW)\n0,0\n10,{10 * kw_per_m_s}\n25,{10 * kw_per_m_s}\n")


@pytest.fixture
def farm(tmp_path):
    write_wind(tmp_path / "wind.csv", 5)
    write_curve(tmp_path / "curve.csv", 100)
    wind = {"file": tmp_path / "wind.csv", "power_curve": tmp_path / "curve.csv", "hub_height_m": 10}
    tables = {"plant": {"life_years": 2}, "investment": {"total": 1}, "finance": {"discount_rate": 0.05}}
    return ww.load({"name": "Kept", "currency": "EUR", "energy": {"wind": wind}, **tables})


def mean_kw(project):
    return ww.appraise(project).metrics.annual_energy_mwh / 8.76


def test_a_change_of_money_keeps_the_plants(farm):
    assert value(farm.replace({"finance.discount_rate": 0.1})).supply.plants == value(farm).supply.plants


def test_a_changed_file_is_read_again(farm, tmp_path):
    assert mean_kw(farm) == pytest.approx(550)
    write_wind(tmp_path / "wind.csv", 6.5)
    assert mean_kw(farm) == pytest.approx(700)
    write_curve(tmp_path / "curve.csv", 2000)
    assert mean_kw(farm) == pytest.approx(14_000)
    (tmp_path / "wind.csv").unlink()
    with pytest.raises(ww.InputError, match=r"wind\.csv"):
        mean_kw(farm)


def test_a_changed_input_makes_new_plants(farm):
    assert "height_assumed" in [each.code for each in ww.appraise(farm).warnings]
    stated = farm.replace({"energy.wind.measured_at_m": 10})
    assert "height_assumed" not in [each.code for each in ww.appraise(stated).warnings]
    assert mean_kw(farm.replace({"plant.degradation": 0.1})) == pytest.approx(550 * 0.95)
    assert mean_kw(farm.replace({"energy.wind.losses": 0.2})) == pytest.approx(440)
