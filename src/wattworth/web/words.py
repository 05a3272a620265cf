"""The studies' sentences in the page's words: a field's label for a dotted key, and no flags or TOML."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from wattworth.errors import InputError
from wattworth.project.data_file import READING_KEYS
from wattworth.project.heat.project import HeatOption
from wattworth.project.power.project import PowerProject
from wattworth.project.schema.inputs import Choice, Input
from wattworth.project.schema.keys import locate, schema_keys
from wattworth.project.schema.lines import NumberOrLines
from wattworth.project.schema.table import Named, layout
from wattworth.report.formats import metric_label
from wattworth.report.inputs import lowered
from wattworth.report.layouts import page_of
from wattworth.report.page import Block, Page, Table, Text
from wattworth.results import Result
from wattworth.studies.sensitivity import Sensitivity
from wattworth.valuation.metrics import LABELS

_KINDS = (PowerProject, HeatOption)
_ROOTS = "|".join(sorted({name for kind in _KINDS for name in layout(kind)}))
_KEY = rf"(?<![\w./-])(?:{_ROOTS})(?:\.[\w-]*\w)+"
_VALUE = r'"[^"]*"|\[[^\]]*\]|\{[^}]*\}|-?\d{1,3}(?:,\d{3})+(?:\.\d+)?|[^\s,;]*[^\s,;.:]'
_NAMED = re.compile(
    rf"(?P<set>\b[Ss]et )?(?:\[(?P<table>(?:{_ROOTS})(?:\.\w+)*)\]|(?P<key>{_KEY})"
    rf'|(?<![\w./"“-])(?P<bare>[a-z]\w*_\w+\b(?!\.\w)|[a-z]+(?= = )))(?: = (?P<value>{_VALUE}))?'
)
_FOR_THE_TERMINAL = re.compile(r"(?<![\w-])--[a-z]|\bwattworth (?!serve)[a-z]+|\{ ?[\w\"-]\S* = |\bTOML\b")
# Advice for the command line or the project file, and what the page has in its place.
_ADVICE = {
    r"Set (\S+\.(?:column|station)) to (?:one of them, or to words|the name or code of one).*": r"Choose one under \1.",
    r"With --hold-debt, [^.]*\.": "To keep it, tick “Keep the loan as it is sized now”.",
    r"--hold-debt(?= has no effect)": "Keeping the loan",
    r"Enlarge it, state": "Enlarge it, or state",
    r"(?:Align it with|To align it use) --set .*?\.(?=\s|$)": "Give all the same.",
    r", as with --set \S+": ",",
    r"Add an \[uncertainty\] table": "Make an input uncertain with the buttons above",
    r",? use: wattworth compare": ", open “Compare”.",
    r"is not valid TOML": "cannot be read in a project file",
    r", such as \w+ = \{.*": ".",
    r"\[(\d{4}), \1\]": r"\1",
    r"\[(\d{4}), (\d{4})\]": r"\1–\2",
    r"(?<!= )\[(-?[\d.]+(?:, -?[\d.]+)+)\]": r"\1",
    r"(?<= is missing) \([^)]*\)(?=\. Add it)": "",
    rf"^({_ROOTS})(?= needs)": r"[\1]",
    r"(?<=\w)>=(?=[\d-])": " of at least ",
    r"(?<=\w)<=(?=[\d-])": " of at most ",
    r" \(--[a-z-]+\)": "",
    r"(?: in the project)?[;,] (?:see|or|and|with) (?:[^.;]|\.(?=\S))*?--[a-z](?:[^.;]|\.(?=\S))*": "",
}
_HINTS = {
    "energy.wind.file": "A record by the hour or the day, or a WAsP .tab or .lib.",
    "energy.wind.measured_at_m": "That of the speeds, unless the file gives it. A weather station's is about 10 m.",
    "energy.wind.layout": "For wakes. A row a turbine, in columns headed x and y (metres), or latitude and longitude.",
    "energy.wind.turbine": "Type part of a name to see the catalogue.",
    "energy.wind.cost_per_kw": "",
    "energy.solar.cost_per_kw": "",
    "storage.cost_per_kw": "",
    "storage.cost_per_kwh": "",
    "market.price_per_mwh": "Beside a price file, leave it blank for the file's own level, or give your forecast.",
    "retail.energy_per_kwh": "On a dynamic tariff, what is added to the market's price.",
    "demand.annual_kwh": "Beside a meter file, leave it blank, or the file is scaled to it.",
}
_TABLES = {
    "energy.uncertainty": "Uncertainty of the yield",
    "uncertainty": "Uncertain inputs",
    "ppa": "Power purchase agreement",
}
# Labels that are the same in several tables get the name of theirs.
_OWNERS = {"energy.wind": "Wind", "energy.solar": "Solar", "market": "Market", "demand": "Demand"}


def table_label(key: str) -> str:
    return _TABLES.get(key) or key.rpartition(".")[2].replace("_", " ").capitalize()


def label_of(key: str) -> str | None:
    """Return the label of a dotted key, after any names that the user gave; None if it is no key."""
    for kind in _KINDS:
        try:
            location = locate(kind, key)
        except InputError:
            continue
        path, node = location.path, location.node
        parents = [locate(kind, ".".join(f'"{name}"' for name in path[:depth])).node for depth in range(1, len(path))]
        names = [
            label_of(name) or table_label(name) if "." in name else table_label(name)
            for name, parent in zip(path[1:], parents, strict=True)
            if isinstance(parent, Named | NumberOrLines)
        ]
        if not isinstance(node, Input):
            return ": ".join(names) or table_label(key)
        if not names and len(_keys_by_label().get(node.label, ())) > 1 and len(path) > 1:
            names = [_OWNERS.get(table := ".".join(path[:-1])) or table_label(table)]
        is_plain = not names or node.label.startswith(names[0])
        return node.label if is_plain else f"{': '.join(names)}: {lowered(node.label)}"
    return None


def keys_in(text: str) -> list[str]:
    """Return the keys and tables that a sentence names, in order. A reader names its inputs without their table."""
    found = list(_NAMED.finditer(text))
    first = re.match(rf"(?:{_ROOTS})\b(?!\.)", text)
    named = [key for key in (first and first[0], *(each["key"] or each["table"] for each in found)) if key]
    return [*filter(label_of, named), *(each["bare"] for each in found if each["bare"] in READING_KEYS)]


@lru_cache(maxsize=2048)  # most of a page is the same after a key press
def plainly(text: str) -> str:
    """Reword a message. Advice that only the command line can follow is left out."""
    text = re.sub(r"^([\w.]+) needs one of ([\w, ]+)", _one_of, text)
    for advice, instead in _ADVICE.items():
        text = re.sub(advice, instead, text)
    sentences = re.split(r"(?<=[.?]) (?=[A-Z\"`]|--)", text)
    kept = [each for each in sentences if not _FOR_THE_TERMINAL.search(each)]
    text = " ".join(kept)
    text = _NAMED.sub(_reworded, text).replace("`", "")
    text = re.sub(r'"(\w+_\w+)"', lambda word: word[0].replace("_", " ") if word[1] in _options() else word[0], text)
    return re.sub(r"\bkey(s?)\b(?! figure)", r"input\1", text)


def message(text: str) -> str:
    """Reword an error or a warning, which is never left out whole."""
    return plainly(text) or _NAMED.sub(_reworded, re.sub(r"(?<![\w-])--(?=[a-z])", "", text))


def hint(key: str, text: str) -> str:
    """Reword the help of an input, without its samples of a project file."""
    if key in _HINTS:
        return _HINTS[key]
    text = re.sub(r":? ?`?(?:[\w\".]+ = )?\{.*\}`?", "", text.replace("[first, last]", "Such as 2015-2024"))
    text = text.replace("A file, zip, folder or glob.", "").replace("dotted key", "input").replace('"ERR"', "ERR")
    text = plainly(re.sub(r"\[(latitude, longitude|-?\d[^\]]*)\]", r"\1", text)).lstrip("; ")
    return (text[:1].upper() + text[1:]).strip()


def plain_page(result: Result) -> Page:
    """Reword a result's page. Its title stays as it is, and its list of inputs goes: the form is that."""
    if isinstance(result, Sensitivity):  # a chart of these cannot be reworded once it is drawn
        sources = [re.sub(_KEY, lambda key: label_of(key[0]) or key[0], each.source) for each in result.sobol]
        indices = (replace(each, source=source) for each, source in zip(result.sobol, sources, strict=True))
        result = replace(result, sobol=tuple(indices))
    page = page_of(result)
    verdict = page.verdict and replace(
        page.verdict, text=plainly(page.verdict.text), detail=plainly(page.verdict.detail)
    )
    return replace(
        page,
        subtitle=plainly(page.subtitle),
        verdict=verdict,
        figures=[replace(each, label=_cell(each.label), note=plainly(each.note)) for each in page.figures],
        warnings=list(map(message, page.warnings)),
        sections=[
            replace(section, title=plainly(section.title), blocks=blocks)
            for section in page.sections
            if section.title != "Inputs" and (blocks := [_block(each) for each in section.blocks if _is_kept(each)])
        ],
    )


def _is_kept(block: Block) -> bool:
    return not isinstance(block, Text) or bool(plainly(block.text))


def _block(block: Block) -> Block:
    if isinstance(block, Text):
        return Text(plainly(block.text))
    if not isinstance(block, Table):
        return replace(block, title=plainly(block.title), caption=plainly(block.caption))
    kept = [at for at, header in enumerate(block.headers) if header != "Key" or at == 0]
    return replace(
        block,
        headers=[_cell(block.headers[at]).replace("Key", "Input") for at in kept],
        rows=[[_cell(row[at]) for at in kept if at < len(row)] for row in block.rows],
        text_columns=tuple(place for place, at in enumerate(kept) if block.is_text(at)),
        caption=plainly(block.caption),
    )


def _cell(text: str) -> str:
    if not re.search(r"[a-z\[]", text):
        return text
    if re.fullmatch("[a-z]+(_[a-z]+)+", text) and text not in _bare_labels():  # a name that the user gave
        return table_label(text)
    return (re.fullmatch(_KEY, text) and label_of(text)) or message(text)


def _one_of(found: re.Match[str]) -> str:
    return f"{found[1]} needs " + " or ".join(f"{found[1]}.{name}" for name in found[2].split(", "))


def _reworded(found: re.Match[str]) -> str:
    key = found["key"] or found["table"]
    label = label_of(key) if key else _bare_labels().get(found["bare"])
    if label is None:
        return found[0]
    value = {"true": "yes", "false": "no"}.get(found["value"], found["value"])
    if value is None:
        return f"{found['set'] or ''}“{label}”"
    value = re.sub(r"^\[(.*)\]$", r"\1", value)
    if found["set"]:
        return f"{found['set']}“{label}” to {value}"
    return f"“{label}” of {value}" if re.fullmatch(r"-?[\d.,–]+%?", value) else f"“{label}” ({value})"


@cache
def _inputs() -> list[tuple[str, Any]]:
    return [(key, node) for kind in _KINDS for key, node in schema_keys(kind) if isinstance(node, Input)]


@cache
def _keys_by_label() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for key, node in _inputs():
        if "NAME" not in key:
            found.setdefault(node.label, set()).add(key)
    return found


@cache
def _bare_labels() -> dict[str, str]:
    """Return a label for each last name of a key, and for each metric. Where tables differ, the name is spelt out."""
    labels: dict[str, set[str]] = {}
    for key, node in _inputs():
        labels.setdefault(key.rpartition(".")[2], set()).add(node.label)
    inputs = {name: min(found) if len(found) == 1 else _spelt(name) for name, found in labels.items()}
    return {name: _spelt(name) for name in _options()} | inputs | {name: metric_label(name) for name in LABELS}


def _spelt(name: str) -> str:
    units = {"kw": "kW", "kwh": "kWh", "mw": "MW", "mwh": "MWh", "gj": "GJ"}
    return " ".join(units.get(word, word) for word in name.split("_"))


@cache
def _options() -> set[str]:
    return {word for _, node in _inputs() if isinstance(node, Choice) for word in node.options}
