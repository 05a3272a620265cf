"""Batteries, hybrids and connections as ordinary projects."""

import numpy as np
import pandas as pd
import pytest

import wattworth as ww
from wattworth.errors import InputError
from wattworth.market.storage.schedule import Battery, Site, dispatch
from wattworth.project.schema.keys import substitute
from wattworth.valuation.engine import value

HOURS = pd.date_range("2023-01-01", "2023-12-31 23:00", freq="h", tz="UTC")
# Each day it buys 1 MWh at 10, stores 0.9 and sells 0.81 at 100, which earns 71.
SMALL = {"power_mw": 1, "energy_mwh": 0.9, "round_trip": 0.81, "planning": "perfect"}


def daily(morning, evening):
    return pd.Series(np.where(HOURS.hour < 12, float(morning), float(evening)), HOURS)


def noisy(seed, mean, spread):
    random = np.random.default_rng(seed)
    return pd.Series(mean + spread * (np.sin(HOURS.hour / 24 * 2 * np.pi) + random.normal(0, 1, len(HOURS))), HOURS)


@pytest.fixture
def alone(write):
    def alone(prices=None, *, life=1, market=None, storage=None, **tables):
        return ww.load(
            {
                "name": "A battery",
                "currency": "PLN",
                "plant": {"life_years": life},
                "storage": SMALL | {"cost_per_kwh": 20} | (storage or {}),
                "market": write(daily(10, 100) if prices is None else prices, "price [PLN/MWh]") | (market or {}),
                "finance": {"discount_rate": 0.1},
                **tables,
            }
        )

    return alone


def test_a_battery_alone_by_hand(alone):
    result = ww.appraise(alone())
    metrics = result.metrics
    assert metrics.storage_margin == pytest.approx(365 * 71)
    assert metrics.storage_cycles == pytest.approx(365)
    assert metrics.npv == pytest.approx(365 * 71 / 1.1 - 18_000)
    assert metrics.lcos == pytest.approx((18_000 * 1.1 + 365 * 10) / (365 * 0.81))
    assert metrics.break_even_price == pytest.approx(55 * 18_000 * 1.1 / (365 * 71))
    assert not {"lcoe", "capacity_factor", "capture_price"} & set(result.applicable_metrics())
    assert [warning.code for warning in result.warnings] == ["perfect_foresight"]


def test_the_default_knows_only_the_past_and_has_its_bound_beside_it(alone):
    metrics = ww.appraise(alone(storage={"planning": None})).metrics
    assert (metrics.storage_margin, metrics.storage_margin_perfect) == pytest.approx((364 * 71, 365 * 71))


def test_fade_renewal_and_upkeep(alone):
    storage = {"fade": 0.07, "renewal_years": 2, "renewal_per_kwh": 5, "upkeep": 0.01}
    years = ww.appraise(alone(life=4, storage=storage)).years
    assert years.storage_margin[1:].tolist() == pytest.approx(365 * 71 * np.array([1, 0.93, 1, 0.93]))
    assert years.investment.tolist() == pytest.approx([18_000, 0, 4500, 0, 0])
    assert years.storage_upkeep[1:].tolist() == pytest.approx([180] * 4)


@pytest.mark.parametrize(
    ("changes", "margin"),
    [
        ({"storage.wear_per_mwh": 80}, 365 * 71),
        ({"storage.wear_per_mwh": 90}, 0),
        ({"storage.cycles_per_year": 100}, 100 * 71),
        ({"grid.import_fee_per_mwh": 6}, 365 * 65),
        ({"grid.import_kw": 50}, 365 * 71 * 0.6),
        ({"market.price_per_mwh": 110}, 365 * 142),
        ({"market.price_per_mwh": 110, "storage.wear_per_mwh": 90, "grid.import_fee_per_mwh": 6}, 365 * 136),
        ({"storage.power_mw": None, "storage.energy_mwh": None, "storage.energy_kwh": 9, "storage.hours": 2}, 259.15),
    ],
)
def test_what_steers_it(alone, changes, margin):
    assert value(alone().replace(changes)).metric("storage_margin") == pytest.approx(margin)


def test_the_annuity_and_continuous_methods(alone):
    def npv(method, **tables):
        return ww.appraise(alone(life=5, finance={"discount_rate": 0.1, "method": method}, **tables)).metrics.npv

    assert npv("annuity") == pytest.approx(365 * 71 * (1 - 1.1**-5) / 0.1 - 18_000)
    without_lag = npv("continuous", continuous={"interest_lag_years": 0})
    assert without_lag == pytest.approx(365 * 71 * (1 - np.exp(-0.5)) / 0.1 - 18_000)


@pytest.mark.parametrize("market", [{}, {"file": None, "time_zone": None, "price_per_mwh": 10}])
def test_an_export_limit_cuts_less_as_the_plant_ages(project, market):
    plant = {"life_years": 3, "degradation": 0.1}
    years = ww.appraise(project(daily(3, 1), daily(10, 100), market=market, plant=plant, grid={"export_mw": 2})).years
    assert years.energy_mwh[1:].tolist() == pytest.approx(4380 * np.array([3, 2.9, 2.81]))
    assert years.revenue[1:].tolist() == pytest.approx(4380 * (20 + (10 if market else 100) * np.array([1, 0.9, 0.81])))


@pytest.mark.parametrize(("scheme", "paid"), [("premium", 3 * 50), ("sliding_premium", 2 * 40)])
def test_stored_energy_earns_the_market_price_and_no_support(project, scheme, paid):
    tables = {"grid": {"export_mw": 2, "import_mw": 0}, "support": {"scheme": scheme, "per_mwh": 50}}
    result = ww.appraise(project(daily(3, 1), daily(10, 100), storage=SMALL, **tables))
    assert result.metrics.storage_margin == pytest.approx(365 * 81)  # it fills with what the limit would cut
    assert result.years.support[1] == pytest.approx(4380 * paid)
    assert result.years.revenue[1] == pytest.approx(4380 * 120)
    assert result.metrics.lcoe is None


def test_years_between_the_nodes_are_close_to_their_own_dispatch(project):
    power, prices = noisy(1, 2, 1).clip(0), noisy(2, 60, 30)
    storage = {
        "power_mw": 1,
        "energy_mwh": 3,
        "round_trip": 0.875,
        "fade": 0.025,
        "wear_per_mwh": 8,
        "planning": "perfect",
    }
    site = project(
        power,
        prices,
        plant={"life_years": 4, "degradation": 0.01},
        market={"scale": 1.05, "curtail_below_per_mwh": 0},
        storage=storage,
        grid={"export_mw": 2.5, "import_fee_per_mwh": 4},
    )
    years, sell = ww.appraise(site).years, prices.to_numpy() * 1.05
    for age in range(4):
        exact = Site(
            local_start=HOURS.tz_localize(None).to_numpy(),
            hours=np.ones(8760),
            buy=sell + 4,
            sell=sell,
            output_mwh=power.to_numpy() * 0.99**age,
            export_mw=2.5,
        )
        battery = Battery(power_mw=1, energy_mwh=3 * 0.975**age, round_trip=0.875, wear_per_mwh=8)
        without = dispatch(exact).cash.sum()
        assert years.revenue[age + 1] == pytest.approx(without, rel=5e-4)
        assert years.storage_margin[age + 1] == pytest.approx(dispatch(exact, battery).cash.sum() - without, rel=2e-3)


def own_margin(prices, scale, **battery):
    sell = prices.to_numpy() * scale
    site = Site(local_start=HOURS.tz_localize(None).to_numpy(), hours=np.ones(8760), buy=sell, sell=sell)
    return dispatch(site, Battery(power_mw=1, **battery)).cash.sum()


@pytest.mark.parametrize("planning", ["forecast", "day", "perfect"])
def test_a_written_level_of_prices_and_any_round_trip_get_their_own_dispatch(alone, planning):
    prices, storage = noisy(2, 60, 30), {"wear_per_mwh": 20, "planning": planning}
    uniform = np.random.default_rng(3).uniform
    scales, trips, sizes = (
        np.append(written, uniform(low, high, 4))
        for written, low, high in (([1.05, 0.83], 0.7, 1.4), ([0.875, 0.8631], 0.8, 0.95), ([2, 1.5], 1, 4))
    )
    changes = {"market.scale": scales, "storage.round_trip": trips, "storage.energy_mwh": sizes}
    found = ww.appraise_many(alone(prices, storage=storage), changes, "storage_margin")["storage_margin"]
    expected = [
        own_margin(prices, scale, round_trip=trip, energy_mwh=size, **storage)
        for scale, trip, size in zip(scales, trips, sizes, strict=True)
    ]
    assert found == pytest.approx(expected, rel=1e-9)


def test_drawn_levels_of_prices_are_close_to_their_own_dispatch_in_any_batch(alone):
    prices = noisy(2, 60, 30)
    storage = {"energy_mwh": 2, "round_trip": 0.88, "wear_per_mwh": 30, "planning": "forecast"}
    project, scales = alone(prices, storage=storage), np.append(np.random.default_rng(4).uniform(0.7, 1.4, 150), 0.5)
    found = ww.appraise_many(project, {"market.scale": scales}, "storage_margin")["storage_margin"]
    errors = np.abs(found / [own_margin(prices, scale, **storage) for scale in scales] - 1)
    # The wear takes nearly all that these prices offer, so single trades weigh far more than on real ones.
    assert np.quantile(errors, 0.98) < 5e-4
    assert errors.max() < 5e-3
    for row in (0, scales[:-1].argmin(), -1):
        assert value(project.replace({"market.scale": scales[row]})).metric("storage_margin")[0] == found[row]


def test_solve_gives_the_wear_at_which_the_trades_stop(alone):
    # Selling 0.81 MWh earns 71, so above a wear of 71 / 0.81 the battery rests.
    project = alone(storage={"wear_per_mwh": 50})
    found = ww.solve(project, "storage.wear_per_mwh", metric="storage_margin", target=1000, between=(50, 100))
    assert found.value == pytest.approx(71 / 0.81)
    assert found.metrics.storage_margin >= 1000
    assert "no_exact_solution" in [each.code for each in found.warnings]


def test_a_scenario_does_not_depend_on_its_batch(project):
    storage = SMALL | {"fade": 0.03, "wear_per_mwh": 5}
    base = project(noisy(1, 2, 1).clip(0), noisy(2, 60, 30), life=3, storage=storage, grid={"export_mw": 2.5})
    varied = {"market.scale": [1, 0.83, 1], "energy.scale": [1, 1.02, 0.9], "storage.energy_mwh": [1, 1, 2]}
    batch = value(substitute(base, {key: np.array(values, float) for key, values in varied.items()})).metric("npv")
    singles = [value(base.replace({key: each[at] for key, each in varied.items()})).metric("npv")[0] for at in range(3)]
    assert batch.tolist() == pytest.approx(singles, rel=1e-12)


def test_the_schedule_adds_up_to_the_margin(project):
    valuation = value(project(noisy(1, 2, 1).clip(0), noisy(2, 60, 30), storage=SMALL, grid={"export_mw": 2.5}))
    run = valuation.battery.trader.schedule()
    without = -(run.site.demand_mwh * run.site.sell).sum()
    assert run.cash.sum() - without == pytest.approx(valuation.metric("storage_margin")[0])
    assert run.cycles == pytest.approx(valuation.metric("storage_cycles")[0])


def test_a_hybrid_is_the_sum_of_its_plants(tmp_path):
    ww.new("hybrid-park", out=tmp_path / "park.toml")
    plain = {"storage": None, "grid": None, "tax": None, "investment": None, "market.years": [2023, 2023]}
    both = ww.load(tmp_path / "park.toml").replace(plain | {"energy.wind.years": [2023, 2023]})
    whole, *parts = (
        ww.appraise(both.replace(without)).years for without in ({}, {"energy.wind": None}, {"energy.solar": None})
    )
    assert whole.investment[0] == pytest.approx(6 * 3450 * 1400 + 15_000 * 550)
    for line in ("energy_mwh", "revenue", "service"):
        assert whole[line].tolist() == pytest.approx((parts[0][line] + parts[1][line]).tolist(), rel=1e-4)


def test_a_capacity_in_kw():
    tables = {"energy": {"full_load_hours": 1000}, "investment": {"per_kw": 4000}, "finance": {"discount_rate": 0.05}}
    years = ww.appraise(
        {"name": "Roof", "currency": "PLN", "plant": {"life_years": 1, "capacity_kw": 8}, **tables}
    ).years
    assert (years.investment[0], years.energy_mwh[1]) == pytest.approx((32_000, 8))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"market": {"price_per_mwh": 50}}, "neither prices by interval nor a demand"),
        ({"grid.import_fee_per_mwh": -1}, "selling would pay more than buying costs"),
        ({"storage.planning": "self_consumption"}, r"needs a \[demand\]"),
        ({"storage.hours": 2}, "exactly two of"),
        ({"storage.power_kw": 2}, "exclude each other"),
        ({"support": {"scheme": "premium", "per_mwh": 5}}, r"\[support\] is about a plant's output"),
        ({"energy.annual_mwh": 5, "investment.total": 1}, "the output has no time stamps"),
        ({"energy.annual_mwh": 5}, "energy.annual_mwh has no cost"),
        ({"storage.renewal_years": 5, "finance.method": "annuity"}, 'renewal_years is not part of the "annuity"'),
    ],
)
def test_refusals_name_the_cause(alone, changes, message):
    with pytest.raises(InputError, match=message):
        alone().replace(changes)


def test_daily_prices_are_refused(alone):
    with pytest.raises(InputError, match="one price a day"):
        ww.appraise(alone(noisy(1, 50, 9).resample("D").mean()))


# By HiGHS: 1 MW at 88 %, with 1, 2 and 4 MWh; then 2 MWh day by day, and within 365 cycles.
BY_HIGHS = {
    ("pl_2024", "PLN"): (188_029.66, 346_049.67, 570_348.64, 344_741.45, 322_724.94),
    ("de_2024", "EUR"): (43_814.56, 79_905.88, 126_844.89, 79_762.09, 71_004.04),
}


@pytest.mark.parametrize(("name", "currency"), BY_HIGHS)
def test_real_prices(alone, shared_data, name, currency):
    market = {"file": str(shared_data / "series" / f"{name}.csv.gz"), "time_zone": "Europe/Warsaw"}
    cases = [{"energy_mwh": 1}, {}, {"energy_mwh": 4}, {"planning": "day"}, {"cycles_per_year": 365}]
    storages = [{"energy_mwh": 2, "round_trip": 0.88} | case for case in cases]
    margins = [
        value(alone(market=market, storage=each, currency=currency)).metric("storage_margin")[0] for each in storages
    ]
    assert margins == pytest.approx(BY_HIGHS[name, currency], abs=0.006)


def test_real_wind_and_sun(project, shared_data):
    def read(name):
        table = pd.read_csv(shared_data / "series" / f"{name}_2024.csv.gz", index_col=0)
        return pd.Series(table.iloc[:, 0].to_numpy(), pd.to_datetime(table.index, utc=True).tz_convert("Etc/GMT-1"))

    free = project(10 * (read("koszalin_wind") + read("koszalin_pv")), read("pl"), market={"curtail_below_per_mwh": 0})
    limited = free.replace({"grid.export_mw": 10})
    stored = limited.replace({"storage": {"power_mw": 5, "energy_mwh": 10, "planning": "perfect"}})
    sites = free, limited, stored, stored.replace({"grid.import_mw": 0})
    earned = [value(each).lines()["operating_profit"][1, 0] for each in sites]
    # By HiGHS, which gains 5 PLN more in the third by curtailing the plant to let the battery out.
    assert earned == pytest.approx([13_335_015, 13_217_755, 14_960_597, 14_838_106], rel=4e-7)
