import pickle

import pytest
from pydantic import ValidationError

import wattworth as ww
from wattworth.project.loading import parse_settings


def problems(source, *settings):
    with pytest.raises(ww.InputError) as caught:
        ww.load(source, parse_settings(settings))
    return caught.value.problems


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_reads_the_same_however_it_was_saved(case, tmp_path, encoding, newline):
    text = case("turbine").read_text(encoding="utf-8").replace("Enercon E-82, 2 MW", "Łeba i Śnieżka")
    (tmp_path / "farm.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    wanted = ww.load(case("turbine")).to_dict() | {"name": "Łeba i Śnieżka"}
    assert ww.load(tmp_path / "farm.toml").to_dict() == wanted


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("finance.discount_rate=6", '0.06 or "6%"'),
        ("finance.discount_rate=1", '0.01 or "1%"'),
        ("finance.discount_rate=", "finance.discount_rate is missing"),
        ("finance=", "[finance] is missing"),
        ("plant.capacity=2", 'Did you mean "capacity_mw"'),
        ("plant.inflation=0.02", "finance.inflation"),
        ("plant.capacity_mw=-2", "must be at least"),
        ("plant.capacity_mw=", "needed for energy.full_load_hours, costs.operation.per_kw_year"),
        ("plant.life_years=20.5", "Write 20 or 21"),
        ("plant.life_years=true", "not a number"),
        ("plant.life_years=5000", "at most 100"),
        ("investment.total=nan", "not a finite number"),
        ("investment.total=1e300", "at most 1e+24"),
        ("investment.total=3 mln", "no unit"),
        ("investment.total=5%", "not a number"),
        ("investment.total.x=1", "is a value"),
        ("investment.schedule=[0.5, 0.5]", "construction_years = 0 needs 1"),
        ("investment.schedule=[0.9]", "adds up to 0.9"),
        ("investment.later={2035 = 1}", "after the life"),
        ("investment.later=5", "amounts by operating year"),
        ("investment.scale_exponent=-0.1", "no effect without investment.per_kw"),
        ("energy.annual_mwh=100", "exclude each other"),
        ("energy.full_load_hours=", "energy needs one of"),
        ("costs.service=30", "service = { per_year = ... }"),
        ("costs.operation.per_mwh=1", "exclude each other"),
        ("income.heat.share_of_revenue=0.1", "not a known key"),
        ("market.price_per_mwh=[40, 'x']", '"x" in place 2'),
        ("support.scheme=cdf", "sliding_premium, cfd"),
        ("support.reference=day", "give market.file"),
        ("debt={share = 0.5, rate = 0.05, years = 30}", "longer than the life"),
        ("debt={share = 0.5, rate = 0.05, years = 5, grace_years = 5}", "no year to repay"),
        ("debt={share = 0.5, rate = 0.05, years = 5, repayment = 'sculpted'}", "target_dscr is missing"),
        ("tax.depreciation=[0.7, 0.7]", "adds up to 1.4"),
        ("acquisition.market_share=0.1", "acquisition"),
        ("format=2", "upgrade Wattworth"),
    ],
)
def test_a_fault_names_its_cause_and_fix(case, setting, words):
    (problem,) = problems(case("turbine"), setting)
    assert problem.startswith("turbine.toml: ")
    assert words in problem


def test_all_problems_come_at_once(case, tmp_path):
    text = case("financed-farm").read_text(encoding="utf-8")
    for old, new in [("discount_rate", "discount_rat"), ("years = 15", "years = 40"), ("0.19", "19"), ("7000", "nan")]:
        text = text.replace(old, new)
    (tmp_path / "farm.toml").write_text(text, encoding="utf-8")
    found = problems(tmp_path / "farm.toml")
    assert sorted(problem.split()[1] for problem in found) == [
        "debt.years",
        "finance.discount_rat",
        "investment.per_kw",
        "tax.rate",
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("discount_rate = 6%", "percentage in quotes"),
        ("discount_rate = 0,06", "decimal point"),
        ("discount_rate = “6%”", "straight quotes"),
        ("method = annuity", "text in quotes"),
        ('file = "C:\\data\\wind.csv"', "paths with /"),
    ],
)
def test_a_typing_slip_gets_its_line_and_fix(tmp_path, line, words):
    (tmp_path / "farm.toml").write_text(f"[finance]\n{line}\n", encoding="utf-8")
    (problem,) = problems(tmp_path / "farm.toml")
    assert "line 2" in problem
    assert words in problem


def test_a_missing_empty_or_huge_file_is_refused(tmp_path):
    assert "does not exist" in problems(tmp_path / "farm.toml")[0]
    assert "is a folder" in problems(tmp_path)[0]
    for content, words in [(b"", "is empty"), (b"# nothing\n", "is empty"), (b"#" * 1_000_001, "1,000,000 bytes")]:
        (tmp_path / "farm.toml").write_bytes(content)
        assert words in problems(tmp_path / "farm.toml")[0]


def test_settings_take_percentages_lists_words_and_removals(case):
    settings = ["finance.discount_rate=6,5 %", "market.price_per_mwh=[50, 60]", "tax.losses=none", "support="]
    project = ww.load(case("turbine"), parse_settings([*settings, "investment.later=[0, 0, 5]"]))
    assert project.get("finance.discount_rate") == 0.065
    assert project.get("market.price_per_mwh") == (50, 60)
    assert (project.get("tax.losses"), project.get("support.scheme")) == ("none", None)
    assert project.get("investment.later") == {"3": 5}


def test_a_project_is_frozen_and_survives_a_round_trip(case):
    project = ww.load(case("financed-farm"))
    assert project.replace({"debt.rate": "5%"}).debt.rate == 0.05
    assert project.debt.rate == 0.065
    with pytest.raises(ValidationError):
        project.debt.rate = 0.05
    with pytest.raises(TypeError, match="frozen"):
        project.costs["more"] = None
    assert ww.load(project.to_dict()).to_dict(defaults=True) == project.to_dict(defaults=True)
    assert pickle.loads(pickle.dumps(project)) == project


def test_data_paths_are_relative_to_the_project_file(case):
    wind = {"file": "data\\wind.csv", "turbine": "E-82/2000", "hub_height_m": 100}
    project = ww.load(case("turbine"), {"energy": {"wind": wind}})
    assert project.data_files() == (case("turbine").parent / "data" / "wind.csv",)
    assert project.to_dict()["energy"]["wind"]["file"] == "data/wind.csv"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tax.rate": 0.2, "tax.losses": "none", "tax.loss_cap": 0.5}, "tax.loss_cap has no effect"),
        ({"finance.equity_rate": 0.1}, "equity_rate has no effect"),
        ({"costs.operation.from_year": 26}, "costs.operation has no effect"),
        ({"plant.degradation": 0.5}, "half a percent is 0.005"),
        ({"market": None}, "price of zero"),
        ({"market.growth": "inflation"}, "finance.inflation is not given"),
    ],
)
def test_an_idle_or_doubtful_input_gets_a_warning(case, changes, words):
    assert any(words in warning for warning in ww.appraise(ww.load(case("turbine"), changes)).warnings)
