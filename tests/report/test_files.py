import sys
from pathlib import Path

import pytest

from wattworth.atomic import atomic
from wattworth.errors import InputError
from wattworth.report.files import TABLE_SUFFIXES, check_output

posix = pytest.mark.skipif(sys.platform == "win32", reason="links and modes need a POSIX system")


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wind").mkdir()
    Path("wind/2020.csv").write_text("data", encoding="utf-8")
    return Path("wind/2020.csv")


@pytest.mark.parametrize("source", ["wind/2020.csv", "wind", "wind/20*.csv", "**/20*.csv"])
@pytest.mark.parametrize("output", ["wind/2020.csv", "wind/../wind/2020.csv"])
def test_an_input_is_never_an_output(data, source, output):
    with pytest.raises(InputError, match="replace an input"):
        check_output(Path(output), TABLE_SUFFIXES, [Path(source)])


@posix
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("source", ["wind/2020.csv", "wind", "wind/*.csv"])
def test_nor_is_a_link_to_one(data, link, source):
    link(Path("out.csv"), data)
    with pytest.raises(InputError, match="replace an input"):
        check_output(Path("out.csv"), TABLE_SUFFIXES, [Path(source)])


@pytest.mark.parametrize("source", ["wind", "wind/*.csv", "wind/**/*.csv"])
def test_a_table_may_not_join_the_data_but_a_report_may_lie_beside_it(data, source):
    check_output(Path("wind/report.html"), [".html"], [Path(source)])
    check_output(Path("out.csv"), TABLE_SUFFIXES, [Path(source)])
    with pytest.raises(InputError, match="next time"):
        check_output(Path("wind/out.csv"), TABLE_SUFFIXES, [Path(source)])


@pytest.mark.parametrize(
    ("output", "message"),
    [("out.txt", r"\.csv or \.xlsx"), ("none/out.csv", "no folder"), ("folder.csv", "is a folder")],
)
def test_an_unusable_path_is_named(data, output, message):
    Path("folder.csv").mkdir()
    with pytest.raises(InputError, match=message):
        check_output(Path(output), TABLE_SUFFIXES)


def test_parquet_names_its_extra(data, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="'parquet' extra"):
        check_output(Path("out.parquet"), TABLE_SUFFIXES)


@posix
def test_rewriting_a_file_keeps_its_link_and_its_permissions(data):
    data.chmod(0o600)
    Path("link.csv").symlink_to(data)
    with atomic(Path("link.csv")) as temporary:
        temporary.write_text("new", encoding="utf-8")
    assert (data.read_text(encoding="utf-8"), data.stat().st_mode & 0o777) == ("new", 0o600)
