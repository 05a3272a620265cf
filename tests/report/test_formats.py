import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattworth.report import formats
from wattworth.valuation.metrics import LABELS


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (formats.money(1_234_567, "EUR"), "1.23 million EUR"),
        (formats.money(-2.5e9, "PLN"), "-2.50 billion PLN"),
        (formats.money(12_345.6, "EUR"), "12,346 EUR"),
        (formats.money(-1e-9, "EUR"), "0 EUR"),
        (formats.price(73.668, "EUR"), "73.67 EUR/MWh"),
        (formats.price(0.0651, "EUR", per="kWh"), "0.0651 EUR/kWh"),
        (formats.percent(0.0634), "6.3%"),
        (formats.percent(0.07, None), "7%"),
        (formats.percent(-0.00001), "0.0%"),
        (formats.number(1000), "1,000"),
        (formats.number(0.00123456), "0.001235"),
        (formats.years(8.44), "8.4 years"),
        (formats.energy(6178.4), "6,178 MWh"),
        (formats.count(1, "run"), "1 run"),
        (formats.count(2000, "run"), "2,000 runs"),
        (formats.metric("equity_irr", 0.08346, "EUR"), "8.35%"),
        (formats.metric("equivalent_annual_worth", 5000, "EUR"), "5,000 EUR/year"),
    ],
)
def test_numbers_carry_their_units(text, written):
    assert text == written


@pytest.mark.parametrize("name", LABELS)
@pytest.mark.parametrize("value", [None, math.nan, math.inf])
def test_a_figure_that_does_not_exist_has_no_unit(name, value):
    assert formats.metric(name, value, "EUR") == "n/a"


@given(st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300))
def test_a_number_keeps_four_significant_digits(value):
    assert float(formats.number(value).replace(",", "")) == pytest.approx(value, rel=5.1e-4, abs=1e-300)


def test_axes_are_scaled_to_their_largest_value():
    assert formats.metric_scale("npv", [None, -3e6, 1e5], "EUR") == (1e6, "NPV (million EUR)")
    assert formats.metric_scale("irr", [0.1], "EUR") == (0.01, "IRR (%)")
    assert formats.money_scale([900, math.nan], "EUR") == (1, "EUR")


def test_control_characters_are_spelt_out():
    assert formats.visible("Łeba\x1b[2J\r\u202e") == "Łeba\\x1b[2J\\r\\u202e"
