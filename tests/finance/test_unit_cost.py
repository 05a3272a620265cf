import numpy as np
import pytest

from wattworth.errors import InputError
from wattworth.finance.unit_cost import itemised_unit_cost, short_unit_cost, static_unit_cost


def test_the_fixed_cost_is_spread_over_net_hours():
    cost = static_unit_cost(
        fixed_per_kw_year=540, full_load_hours=np.array([6000, 3000]), own_use=0.1, variable_per_mwh=120
    )
    assert cost == pytest.approx([220, 320])


def test_the_itemised_cost_matches_a_sum_in_the_papers_units():
    fixed_per_kw = (0.06 + 0.02 + 0.04 + 0.015) * 6000 + (0.01 + 0.02) * 6000 + 1.4 * 80_000 * 0.5e-3
    per_kwh = fixed_per_kw / (7000 * 0.92) + 8500 * 11e-6 + 40 * 50e-6 + 0.003 + 0.012
    cost = itemised_unit_cost(
        investment_per_kw=6000,
        full_load_hours=7000,
        own_use=0.08,
        interest_rate=0.06,
        inflation=0.02,
        depreciation_rate=0.04,
        overhead_rate=0.015,
        maintenance_rate=0.01,
        overhaul_rate=0.02,
        staff_per_mw=0.5,
        wage_per_year=80_000,
        wage_factor=1.4,
        fuel_gj_per_mwh=8.5,
        fuel_price_per_gj=11,
        oil_gj_per_mwh=0.04,
        oil_price_per_gj=50,
        materials_per_mwh=3,
        environment_per_mwh=12,
    )
    assert cost == pytest.approx(1000 * per_kwh)


def test_the_short_form_with_an_annuity_gives_sowinskis_table_5():
    rate = np.array([0.06, 0.1, 0.06, 0.1])
    cost = short_unit_cost(
        investment_per_kw=1500,
        fixed_charge_rate=rate / (1 - (1 + rate) ** -25) + 30 / 1500,
        full_load_hours=np.array([2000, 2000, 1500, 1500]),
    )
    assert np.round(cost).tolist() == [74, 98, 98, 130]


def test_the_short_form_adds_fuel():
    cost = short_unit_cost(
        investment_per_kw=5000,
        fixed_charge_rate=0.1,
        full_load_hours=5000,
        fuel_gj_per_mwh=8,
        fuel_price_per_gj=10,
    )
    assert cost == pytest.approx(180)


def test_percentages_and_idle_plants_are_refused():
    with pytest.raises(InputError, match=r"(?s)full_load_hours = 0.*own_use = 8"):
        static_unit_cost(fixed_per_kw_year=1, full_load_hours=0, own_use=8)
    with pytest.raises(InputError, match="fixed_charge_rate = 12"):
        short_unit_cost(investment_per_kw=1, fixed_charge_rate=12, full_load_hours=1)
