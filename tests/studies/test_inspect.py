import csv

import pytest

import wattworth as ww
from tests.readers.samples import SAMPLES


@pytest.fixture
def sample(tmp_path):
    def write(name):
        (path := tmp_path / f"{name}.csv").write_bytes(SAMPLES[name].data)
        return path

    return write


def test_the_period_is_given_on_the_file_s_clocks(run_cli, sample):
    found = run_cli("inspect", sample("pse-hours"), "--json").json
    assert (found["format"], found["time_zone"], found["step_minutes"]) == ("PSE", "Europe/Warsaw", 60)
    assert (found["first"], found["last"]) == ("2024-10-26T00:00:00+02:00", "2024-10-28T23:00:00+01:00")
    (column,) = found["columns"]
    assert [column[key] for key in ("name", "quantity", "unit", "valid", "missing")] == [
        "RCE",
        "price",
        "PLN/MWh",
        73,
        0,
    ]
    assert column["mean"] == pytest.approx(sum(SAMPLES["pse-hours"].values) / 73)


def test_blank_absent_and_impossible_values_are_all_missing(run_cli, tmp_path):
    days = {1: 4, 2: "", 3: 6, 4: 999, 5: 5, 8: 7, 9: 8}
    rows = "".join(f"2021-03-{day:02},{speed}\n" for day, speed in days.items())
    (path := tmp_path / "mast.csv").write_text(f"date,wind (km/h)\n{rows}")
    found = run_cli("inspect", path, "--json").json
    (column,) = found["columns"]
    assert (found["step_minutes"], found["time_zone"]) == (1440, None)
    assert (column["valid"], column["missing"], column["mean"]) == (5, 4, pytest.approx(6))
    assert [(gap["from"][8:10], gap["to"][8:10]) for gap in column["gaps"]] == [
        ("02", "03"),
        ("04", "05"),
        ("06", "08"),
    ]
    assert column["years"] == [{"year": 2021, "covered": pytest.approx(5 / 365), "mean": pytest.approx(6)}]
    assert "impossible values, such as 999" in run_cli("inspect", path).out.replace("\n ", "")


def test_stations_are_pooled_unless_one_is_chosen(sample, tmp_path):
    sample("imgw-daily"), sample("imgw-climate")
    pooled, one = ww.inspect(tmp_path, column="wind"), ww.inspect(tmp_path, column="wind", station="354170999")
    assert (pooled.summaries[0].valid, one.summaries[0].valid) == (38, 19)
    assert pooled.to_frame().groupby("station").size().to_dict() == {"249180999": 20, "354170999": 20}


def test_what_is_written_reads_back_the_same(run_cli, sample, tmp_path):
    out, report = tmp_path / "clean.csv", tmp_path / "report.html"
    assert run_cli("inspect", sample("pse-quarters"), "--out", out, "--report", report).code == 0
    table = ww.inspect(out).to_frame()
    assert table["start (UTC)"].tolist() == [f"{start:%Y-%m-%dT%H:%M:%S}" for start in SAMPLES["pse-quarters"].starts]
    assert table["RCE [zł/MWh]"].tolist() == SAMPLES["pse-quarters"].values
    assert "<svg" in report.read_text(encoding="utf-8")


def test_a_missing_file_exits_with_2(run_cli, sample):
    outcome = run_cli("inspect", sample("tge").with_name("tgee.csv"), "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert 'Did you mean "tge.csv"?' in outcome.err


def test_every_real_download_gives_its_count_and_mean(run_cli, shared_data):
    with (shared_data / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    described = {"wind": "wind_speed", "dry bulb": "temperature", "GHI": "ghi"}
    files = {file: run_cli("inspect", shared_data / file, "--json").json for file in {row["file"] for row in rows}}
    for row in rows:
        columns = files[row["file"]]["columns"]
        quantity = described.get(row["column"].partition(",")[0], "")
        (column,) = [each for each in columns if each["name"] == row["column"] or each["quantity"] == quantity]
        assert (column["valid"], column["mean"]) == (int(row["valid"]), pytest.approx(float(row["mean"]), abs=1e-4)), (
            row
        )
