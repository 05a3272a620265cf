import subprocess
import sys

import pytest

from wattworth.cli import appraise
from wattworth.cli.main import COMMANDS
from wattworth.errors import InputError
from wattworth.version import __version__


def imported_by(*args):
    """Run the program in a fresh interpreter, and return the packages that it loaded."""
    command = [sys.executable, "-X", "importtime", "-m", "wattworth", *map(str, args)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


def test_help_loads_nothing_heavy():
    loaded = imported_by("--help")
    assert "typer" in loaded
    assert not loaded & {"numpy", "pydantic", "rich"}


def test_a_plain_appraisal_loads_no_charts_and_no_data_libraries(case):
    loaded = imported_by("appraise", case("financed-farm"))
    assert "numpy" in loaded
    assert not loaded & {"altair", "vl_convert", "jinja2", "xlsxwriter", "pandas", "scipy", "pvlib", "numba"}


def test_no_arguments_lists_every_command(run_cli):
    outcome = run_cli()
    assert outcome.code == 0
    assert all(f"{name} " in outcome.out for name in COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(run_cli, name):
    outcome = run_cli(name, "--help")
    assert outcome.code == 0
    assert f"Usage: wattworth {name}" in outcome.out


def test_version(run_cli):
    assert run_cli("--version").out.split() == ["wattworth", __version__]


@pytest.mark.parametrize(
    ("args", "message"),
    [(["aprais"], "appraise"), (["appraise"], "Missing argument"), (["appraise", "a", "--jsn"], "--json")],
)
def test_a_usage_error_exits_with_2(run_cli, args, message):
    outcome = run_cli(*args)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("fault", "code", "message"),
    [
        (InputError("one\x1b[2J", "two"), 2, "Error: 2 problems:\n- one\\x1b[2J\n- two\n"),
        (PermissionError(13, "Permission denied", "a.csv"), 2, "Error: a.csv: Permission denied.\n"),
        (MemoryError(), 2, "Error: There is not enough memory"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_faults_reach_the_user_without_a_traceback(run_cli, monkeypatch, fault, code, message):
    def command():
        raise fault

    monkeypatch.setattr(appraise, "command", command)
    outcome = run_cli("appraise")
    assert (outcome.code, outcome.out) == (code, "")
    assert outcome.err.startswith(message)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe otherwise")
def test_a_closed_pipe_ends_quietly(case):
    command = [sys.executable, "-m", "wattworth", "appraise", case("turbine"), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
