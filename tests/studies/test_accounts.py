import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wattworth.errors import InputError
from wattworth.studies.accounts import accounts

STATEMENTS = """company,country,year,net_profit,equity
a,Poland,2016,10,100
b,Poland,2016,-60,200
c,Poland,2016,-50,-10
d,Poland,2016,8,20
a,Poland,2017,0,0
b,Poland,2017,n.a.,300
e,Austria,2017,-5,
"""


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "statements.csv").write_text(text, encoding=encoding)
        return tmp_path / "statements.csv"

    return write


def test_ratios_and_counts_by_hand(write):
    result = accounts(write(STATEMENTS), by=["country", "year"])
    austria, poland_2016, poland_2017 = result.groups
    assert poland_2016 == {
        "labels": {"country": "Poland", "year": 2016},
        "count": 4,
        "loss_count": 2,
        "loss_share": 0.5,
        "roe_count": 3,
        "roe_mean": pytest.approx((0.1 - 0.3 + 0.4) / 3),
        "roe_median": 0.1,
        "roe_pooled": pytest.approx(-42 / 320),
        "non_positive_equity": 1,
        "missing_profit": 0,
        "missing_equity": 0,
    }
    assert (poland_2017["loss_share"], poland_2017["roe_mean"], poland_2017["missing_profit"]) == (0, None, 1)
    assert (austria["loss_share"], austria["roe_pooled"], austria["missing_equity"]) == (1, None, 1)
    assert result.total["loss_share"] == 3 / 6
    assert "zero or negative in 2 of 7 statements, 1 of them with a loss" in result.warnings[0]


amounts = st.none() | st.integers(-5000, 5000).map(lambda n: n / 1000)


@given(st.lists(st.tuples(st.sampled_from("abc"), amounts, amounts), min_size=1, max_size=25))
def test_agrees_with_pandas(rows):
    frame = pd.DataFrame(rows, columns=["group", "net_income", "equity"])
    frame = frame.astype({"net_income": float, "equity": float})
    ours = accounts(frame, by="group").to_frame().set_index("group")
    roe = (frame.net_income / frame.equity.where(frame.equity > 0)).groupby(frame.group)
    lost = (frame.net_income < 0).astype(float).where(frame.net_income.notna()).groupby(frame.group)
    for key, theirs in {"roe_mean": roe.mean(), "roe_median": roe.median(), "loss_share": lost.mean()}.items():
        assert ours[key].to_dict() == pytest.approx(theirs.to_dict(), nan_ok=True)


@pytest.mark.parametrize(
    "header",
    [
        "Zysk (strata) netto [tys. PLN];Kapitał własny [tys. PLN]",
        "P/L for period [=Net income] th EUR;Shareholders funds th EUR",
        "Net Income;Total equity",
    ],
)
def test_usual_names_and_decimal_commas(write, header):
    path = write(f"kraj;{header}\nPL;-1 200,5;2 401\nPL;100;400\n", encoding="cp1250")
    assert accounts(path).total["roe_mean"] == pytest.approx((-0.5 + 0.25) / 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("firm,net_profit,net_income,equity\na,1,2,3\n", "several columns that could be net profit.*--profit"),
        ("firm,gain,capital\na,1,2\n", "(?s)2 problems.*--profit.*--equity"),
        ("firm,net profit [kEUR],equity [EUR]\na,1,2\n", "different units"),
        ("firm,net_profit,equity\na,1,2\nb,lots,2\nc,1,2\n", 'line 3, column "net_profit": "lots"'),
    ],
)
def test_doubt_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        accounts(write(text))


def test_labels_keep_their_zeros_and_near_twins_are_pointed_out(write):
    result = accounts(write("id,land,net_profit,equity\n007,PL,1,2\n7,pl,1,2\n8,,1,2\n"), by="id,Land")
    assert result.labels == {"id": ["007", "7", "8"], "land": ["PL", "pl", None]}
    assert '"PL" and "pl"' in result.warnings[0]


@pytest.mark.parametrize("by", [["country", "year"], ["country", "--by", "year"], ["country,year"]])
def test_command_takes_several_columns(run_cli, write, by):
    groups = run_cli("accounts", write(STATEMENTS), "--by", *by, "--json").json["groups"]
    assert [group["count"] for group in groups] == [1, 4, 2]


def test_command_names_columns_and_prints_a_page(run_cli, write):
    path = write("firm,gain,capital\na,-1,4\n")
    assert "-25.0%" in run_cli("accounts", path, "--profit", "gain", "--equity", "capital").out
    refused = run_cli("accounts", path, "--profit", "gain", "--equity", "capital", "--by", "frim")
    assert (refused.code, refused.out) == (2, "")
    assert 'Did you mean "firm"?' in refused.err
