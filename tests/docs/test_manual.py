"""Every command and snippet of the manual runs, page by page, in an empty folder."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

from scripts import project_reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?:<!-- (file: (?P<file>\S+)|exit: (?P<exit>\d)) -->\n+)?```(?P<kind>\w+)\n(?P<body>.*?)^```", re.M | re.S
)


def blocks(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def commands(body):
    lines = (shlex.split(line, comments=True) for line in body.replace("\\\n", " ").splitlines())
    return [words for words in lines if words]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(block["kind"] in ("sh", "python") for block in blocks(page))], ids=page_id
)
def test_the_page_runs(page, run_cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")
    names, printed = {}, ""
    for block in blocks(page):
        if block["file"]:
            Path(block["file"]).write_text(block["body"], encoding="utf-8")
        elif block["kind"] == "python":
            exec(compile(block["body"], page.name, "exec"), names)
        elif block["kind"] == "text":
            shown = (" ".join(line.split()) for line in block["body"].splitlines())
            assert [line for line in shown if line not in " ".join(printed.split())] == [], printed
        elif block["kind"] == "toml":
            tomllib.loads(block["body"])
        elif block["kind"] == "sh":
            printed = ""
            for program, *arguments in commands(block["body"]):
                assert program == "wattworth", "only ```console blocks may hold other programs"
                outcome = run_cli(*arguments)
                printed += outcome.out + outcome.err
                assert outcome.code == int(block["exit"] or 0), f"{shlex.join(arguments)}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page_id(page) for page in PAGES[1:] if f"({page_id(page)})" not in readme] == []


def test_the_reference_matches_the_schema():
    assert project_reference.PAGE.read_text(encoding="utf-8") == project_reference.render(), project_reference.__doc__
