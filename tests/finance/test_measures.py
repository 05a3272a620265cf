import datetime
import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattworth import finance
from wattworth.errors import InputError

CASES = json.loads((Path(__file__).parents[1] / "cases" / "rates-of-return.json").read_text(encoding="utf-8"))


def cases(*functions):
    return [pytest.param(case, id=case["note"]) for case in CASES if case["function"] in functions]


@pytest.mark.parametrize("scale", [1, 1e-12, 1e15, 0.37])
@pytest.mark.parametrize("case", cases("irr", "xirr"))
def test_hard_cases_at_any_scale(case, scale):
    roots = finance.irr_roots(np.array(case["values"]) * scale, case.get("dates"))
    assert roots.tolist() == pytest.approx(case["roots"], rel=1e-12, abs=1e-14)


@pytest.mark.parametrize("case", [case for case in cases("irr", "xirr") if len(case.values[0]["roots"]) != 1])
def test_several_roots_or_none_warn(case):
    with pytest.warns(finance.RateOfReturnWarning, match="IRR"):
        rate = finance.irr(case["values"], dates=case.get("dates"))
    assert rate == pytest.approx(max(case["roots"], default=np.nan), nan_ok=True)


@pytest.mark.parametrize("case", cases("mirr"))
def test_modified_rate(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rate = finance.mirr(case["values"], finance_rate=case["finance_rate"], reinvest_rate=case["reinvest_rate"])
    assert rate == pytest.approx(case["mirr"] or np.nan, rel=1e-13, nan_ok=True)
    assert [each.category for each in caught] == [finance.RateOfReturnWarning] * (case["mirr"] is None)


@pytest.mark.filterwarnings("error")
@given(outlay=st.floats(1, 1e4), inflows=st.lists(st.floats(1, 1e3), min_size=1, max_size=60))
def test_npv_is_zero_at_the_irr(outlay, inflows):
    values = [-outlay, *inflows]
    assert finance.npv(values, rate=finance.irr(values)) == pytest.approx(0, abs=1e-10 * outlay)


def test_the_first_value_is_not_discounted():
    assert finance.npv([-100, 55, 121], rate=0.1) == pytest.approx(50)


def test_dated_npv_is_at_the_earliest_date():
    worth = finance.npv([121, -100], rate=0.1, dates=["2027-01-01", "2025-01-01"])
    assert worth == pytest.approx(0, abs=1e-12)


def test_rows_are_scenarios():
    values = [[-100, 110, 0], [-1000, 2330, -1350], [1, 1, 1]]
    with pytest.warns(finance.RateOfReturnWarning, match="2 of 3 scenarios.*row 1"):
        np.testing.assert_allclose(finance.irr(values), [0.1, 0.25, np.nan])
    np.testing.assert_allclose(finance.irr_roots(values), [[0.1, np.nan], [0.08, 0.25], [np.nan, np.nan]])
    np.testing.assert_allclose(finance.npv(values, rate=[0.1, 0.08, 1]), [0, 0, 1.75], atol=1e-12)


def test_one_series_at_many_rates():
    np.testing.assert_allclose(finance.npv([-100, 120], rate=[0, 0.2, 1]), [20, 0, -40], atol=1e-12)


@pytest.mark.parametrize(
    "dates",
    [
        [datetime.date(2025, 1, 1), datetime.datetime(2026, 1, 1, 18)],
        np.array(["2025-01-01", "2026-01-01"], dtype="datetime64[ns]"),
        ("2025-01-01T23:00+01:00", " 2026-01-01 "),
    ],
)
def test_kinds_of_date(dates):
    assert finance.irr([-100, 110], dates=dates) == pytest.approx(0.1)


def test_flows_that_cancel_on_a_day_leave_no_root_behind():
    dates = ["2025-01-01", "2026-01-01", *["2027-01-01"] * 3]
    assert finance.irr_roots([-100, 110, -0.1, -0.2, 0.3], dates).tolist() == pytest.approx([0.1])


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ([], {}, "not empty"),
        (5, {}, "shape"),
        ([[[1, 2]]], {}, "shape"),
        ([[-1], [2]], {}, "as a row"),
        ([[-1, 2], [3]], {}, "equal length"),
        (["-1", "2"], {}, "real numbers"),
        ([-1, 2j], {}, "real numbers"),
        ([-1, None], {}, r"values\[1\] is nan"),
        ([[-1, 2], [3, np.inf]], {}, r"values\[1, 1\] is inf"),
        (np.ones(20_001), {}, "20,000"),
        ([-1, 2], {"rate": -1}, "above -100%"),
        ([-1, 2], {"rate": np.nan}, "rate is nan"),
        ([[-1, 2]] * 3, {"rate": [0.1, 0.2]}, "each scenario"),
        (np.ones(500), {"rate": -0.99}, "too large"),
        ([-1, 2], {"dates": ["2025-01-01"]}, "2 values but 1 dates"),
        ([-1, 2], {"dates": "2025-01-01"}, "not a list"),
        ([-1, 2], {"dates": ["2025-01-01", "2025-02-30"]}, r"dates\[1\]"),
        ([-1, 2], {"dates": [0, 365]}, r"dates\[0\]"),
        ([-1, 2], {"dates": np.array(["2025-01-01", "NaT"], dtype="datetime64[D]")}, r"dates\[1\]"),
    ],
)
def test_bad_input_is_refused(values, options, words):
    with pytest.raises(InputError, match=words):
        finance.npv(values, **{"rate": 0.1, **options})


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("dates", [None, ["2025-01-01", "2025-01-01", "2026-01-01"]])
@pytest.mark.parametrize("measure", [finance.irr, finance.irr_roots])
def test_rates_of_return_name_a_value_that_is_not_finite(measure, dates, bad):
    with pytest.raises(InputError, match=rf"values\[1, 1\] is {bad}"):
        measure([[-100, 0, 110], [-100, bad, 110]], dates=dates)


def test_a_long_table_of_bonds_at_par_gives_their_coupons():
    coupons = np.random.default_rng(1).uniform(0.001, 0.4, 50_001)
    values = np.column_stack([-np.ones(len(coupons)), *[coupons] * 19, 1 + coupons])
    np.testing.assert_allclose(finance.irr(values), coupons, rtol=1e-12)
