import pytest

from wattworth.errors import InputError
from wattworth.studies.cashflows import cashflows

# At 10 %, by hand: present values −1000, 500, 500, 500; the inflows grow to 1996.5 by year 3.
PLAIN = {"npv": 500, "mirr": 1.9965 ** (1 / 3) - 1, "profitability_index": 1.5, "payback_years": 1 + 450 / 605}


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "flows.csv"
        path.write_text(text, encoding=encoding)
        return path

    return write


@pytest.mark.parametrize(
    "text",
    [
        "-1000\n550\n605\n665.5\n",
        "cash flow\n-1000\n\n550\n\n605\n\n665.5\n",
        "0,-1000\n1,550\n2,605\n3,665.5\n",
        "year,cash_flow\n2026,-1000\n2027,550\n2028,605\n2029,665.5\n",
        "Rok;Kwota [zł]\n3;665,5\n0;(1 000)\n2;605\n1;550\n",
        "period,note,EUR\n0,plant,-900\n0,grid,-100\n1,,550\n2,,605\n3,,665.5\n",
        "year,sales,net\n0,0,-1000\n1,600,550\n2,700,605\n3,800,665.5\n",
        "date,amount\n2025-01-01,-1000\n2026-01-01,550\n2027-01-01,605\n2028-01-01,665.5\n",
    ],
)
def test_layouts_give_the_same_metrics(table, run_cli, text):
    metrics = run_cli("cashflows", table(text), "--rate", "10%", "--json").json["metrics"]
    assert {name: metrics[name] for name in PLAIN} == pytest.approx(PLAIN)
    assert metrics["discounted_payback_years"] == pytest.approx(2)
    assert metrics["equivalent_annual_worth"] == pytest.approx(500 / (1 / 1.1 + 1 / 1.21 + 1 / 1.331))


def test_dates_in_any_order(table):
    rows = "15.03.2029;4100\n10.01.2026;-6000\n30.11.2031;5200\n01.09.2026;-2500\n20.06.2027;1900\n"
    result = cashflows(table("Data;Przepływ\n" + rows, "cp1250"), rate=0.06)
    assert result.metrics.irr == pytest.approx(0.07429826493451809, rel=1e-12)
    assert result.origin == "2026-01-10"
    assert result.warnings == ()


def test_periods_keep_their_numbers(table):
    assert cashflows(table("year,cf\n-1,-100\n2,242\n"), rate=0.1).metrics.npv == pytest.approx(90)
    late = cashflows(table("year,cf\n1,-110\n2,242\n"), rate=0.1)
    assert late.metrics.npv == pytest.approx(100)
    assert "number the periods from 0" in late.warnings[0]


def test_months(table):
    path = table("month,cf\n0,-100\n24,121\n")
    assert "--periods-per-year 12" in cashflows(path, rate=0.001).warnings[0]
    metrics = cashflows(path, rate=0.1, periods_per_year=12).metrics
    assert (metrics.irr, metrics.mirr, metrics.npv) == pytest.approx((0.1, 0.1, 0))


def test_the_mirr_has_its_own_rates(table):
    path = table("-3000\n-1200\n2100\n-500\n2600\n2900\n")
    result = cashflows(path, rate=0.2, finance_rate=0.06, reinvest_rate="9%")
    assert result.metrics.mirr == pytest.approx(0.13179997159129442)


def test_several_roots_are_all_given(table, run_cli):
    document = run_cli("cashflows", table("-1000\n2330\n-1350\n"), "--rate", 0.1, "--json").json
    assert document["metrics"]["irr_roots"] == pytest.approx([0.08, 0.25])
    assert "8.00% and 25.00%" in document["warnings"][0]


@pytest.mark.parametrize("text", ["-5\n-6\n", "0\n0\n", "5\n6\n", "date,cf\n2026-04-01,-500\n2026-04-01,650\n"])
def test_each_missing_metric_has_a_reason(table, run_cli, text):
    document = run_cli("cashflows", table(text), "--rate", 0, "--json").json
    missing = [name for name, value in document["metrics"].items() if value is None]
    assert {"irr", "mirr"} <= set(missing)
    assert len(document["warnings"]) == len(missing)
    assert run_cli("cashflows", table(text), "--rate", 0).code == 0


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("flow\ninf\n60\n60\n", {}, '"inf" is not a number'),
        ("about -100\n60\n60\n", {}, "is not a number"),
        ("cf\n-100\n60\n\n60\n", {}, "line 4: a blank row"),
        ("year,cf\n0,-100\n1,\n2,60\n3,60\n", {}, "line 3.*missing"),
        ("year,cf\n0,-100\n1,lots\n2,60\n3,60\n", {"rate": 6}, r"(?s)0\.06.*lots"),
        ("year,sales,costs\n0,0,100\n1,160,10\n", {}, "--column"),
        ("year,month,cf\n2026,1,-100\n2026,2,110\n", {}, "--time-column"),
        ("year,cf\n0,-100\n1,110\n", {"column": "cg"}, "no column"),
        ("year,cf\n2026,-100\n2027,110\n", {"periods_per_year": 12}, "no effect"),
        ("date,cf\n01/02/2026,-100\n01/03/2027,110\n", {}, "day and month"),
    ],
)
def test_doubtful_tables_are_refused(table, text, options, words):
    with pytest.raises(InputError, match=words):
        cashflows(table(text), **{"rate": 0.1, **options})


def test_page_and_files(table, run_cli, tmp_path):
    path, out, report = table("-1000\n550\n605\n665.5\n"), tmp_path / "out.csv", tmp_path / "out.html"
    shown = run_cli("cashflows", path, "--rate", 0.1, "--currency", "EUR", "--out", out, "--report", report)
    assert "500 EUR more than 10%" in shown.out
    assert report.read_text(encoding="utf-8").count("<svg") == 2
    assert cashflows(out, rate=0.1, time_column="period").metrics.npv == pytest.approx(500)
    assert run_cli("cashflows", path, "--rate", 0.1, "--out", path).code == 2
