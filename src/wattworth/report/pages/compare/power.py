"""The page of a comparison of power projects."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from wattworth.arrays import FloatArray
from wattworth.project.base import Project
from wattworth.report.formats import MISSING, count, metric, metric_label, metric_scale, money, number
from wattworth.report.inputs import lowered
from wattworth.report.page import Block, Chart, Page, Section, Table, Text, Verdict
from wattworth.report.pages.appraise.years import line_label
from wattworth.report.pages.compare.checks import checks_sections, qualified
from wattworth.report.pages.sweep import nomogram
from wattworth.report.render import charts
from wattworth.report.varied import Varied
from wattworth.studies.compare.crossovers import Race
from wattworth.studies.compare.dates import PRESENT_VALUES
from wattworth.studies.compare.power_checks import in_real_terms
from wattworth.studies.compare.ranking import places
from wattworth.studies.compare.study import Comparison, Option
from wattworth.valuation.metrics import UNITS

_MOST_PARTS = 8
_AMORTISED = "lcoe_after_amortisation"


def page(result: Comparison) -> Page:
    """Lay out the ranking, what each unit cost is made of, and where the order changes."""
    parts = _parts(result.options)
    caption = "After the total, in brackets: the cost once CAPEX is amortised."
    bars = Chart("What the LCOE is made of", lambda: _bars(result, parts), caption, wide=True)
    priced = _have_unit_costs(result)
    sections = [
        Section("Ranking", (_ranking(result), bars) if priced else (_ranking(result),)),
        *checks_sections(result.checks, result.currency),
        *([Section("Cost by line", [_by_line(result, parts)], False)] if priced else []),
    ]
    if result.race is not None:
        sections.append(race_section(result.race, result.options[0].appraisal.project, result.metric))
    return Page(
        title=f"{count(len(result.options), 'project')} compared",
        subtitle=f"Ranked by {_yardstick(result)}",
        verdict=qualified(_verdict(result), result.checks),
        sections=sections,
        warnings=result.warnings,
    )


def _have_unit_costs(result: Comparison) -> bool:
    """A project with a battery or a demand has no LCOE, and those of the rest would rank only some."""
    return all("lcoe" in option.appraisal.applicable_metrics() for option in result.options)


def _in_sentence(name: str) -> str:
    return lowered(metric_label(name))


def _dated(result: Comparison) -> bool:
    return any(option.years_from_common_date for option in result.options)


def _yardstick(result: Comparison) -> str:
    return _in_sentence(result.metric) + (" at one date" if result.metric in PRESENT_VALUES and _dated(result) else "")


def _verdict(result: Comparison) -> Verdict:
    def leaders(place: str, name: str) -> str:
        first = [option for option in result.options if getattr(option, place) == 1]
        if not first:
            return f"no project has any {_in_sentence(name)}"
        figure = first[0].ranked_figure if name == result.metric else getattr(first[0].metrics, name)
        return f"{' and '.join(option.name for option in first)}, {metric(name, figure, result.currency)}"

    opening = "Cheapest when new" if result.metric == "lcoe" else f"Best by {_yardstick(result)}"
    reasons = list(_worth(result))
    if _have_unit_costs(result):
        reasons.append(f"Cheapest once amortised: {leaders('rank_amortised', _AMORTISED)}{_really_amortised(result)}.")
    return Verdict(f"{opening}: {leaders('rank', result.metric)}.", detail=" ".join(reasons))


def _really_amortised(result: Comparison) -> str:
    real = places(in_real_terms([option.appraisal for option in result.options], _AMORTISED), _AMORTISED)
    first = [option.name for option, place in zip(result.options, real, strict=True) if place == 1]
    if not first or first == [option.name for option in result.options if option.rank_amortised == 1]:
        return ""
    return f"; in real terms, {' and '.join(first)}{' are level' * (len(first) > 1)}"


def _worth(result: Comparison) -> Iterator[str]:
    """Say what the ranked figure hides: that NPV broke a tie, or that the winner loses money."""
    best, npv = result.options[0], [option.npv_at_common_date for option in result.options]
    if best.rank is None or npv[0] is None:
        return
    level = places(np.array([option.ranked_figure for option in result.options], dtype=float), result.metric)
    for option, place, worth in zip(result.options, level, npv, strict=True):
        if place == 1 and option.rank != 1 and worth is not None:
            less = money(npv[0] - worth, result.currency)
            yield f"{option.name} has the same {_in_sentence(result.metric)}, but an NPV lower by {less}."
    if npv[0] < 0 and best.appraisal.project.get("market") is not None:
        alone = any(worth is not None and worth >= 0 for worth in npv)
        yield f"{best.name} has a negative NPV." if alone else "None of them pays: every NPV is negative."


def _ranking(result: Comparison) -> Table:
    def column(name: str) -> tuple[str, list[str]]:
        values = [getattr(option.metrics, name) for option in result.options]
        if name in PRESENT_VALUES and _dated(result):
            dated = (
                each.ranked_figure if name == result.metric else each.npv_at_common_date for each in result.options
            )
            return f"{metric_label(name)} at one date", [metric(name, value, result.currency) for value in dated]
        if UNITS[name] not in ("{currency}/MWh", "fraction"):  # sizes differ too much between plants for one scale
            return metric_label(name), [metric(name, value, result.currency) for value in values]
        divisor, title = metric_scale(name, values, result.currency)
        return title, [number(None if value is None else value / divisor, 1) for value in values]

    def ranks(name: str) -> list[str]:
        return [str(getattr(option, name) or MISSING) for option in result.options]

    unit_costs = [
        *map(column, dict.fromkeys(name for name in (result.metric, "lcoe") if name != _AMORTISED)),
        (f"Amortised ({result.currency}/MWh)", column(_AMORTISED)[1]),
        ("Rank amortised", ranks("rank_amortised")),
    ]
    columns = [
        ("Rank", ranks("rank")),
        ("Project", [option.name for option in result.options]),
        *(unit_costs if _have_unit_costs(result) else [column(result.metric)]),
        *(column(name) for name in ("npv", "irr") if name != result.metric),
    ]
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    caption = ""
    if _dated(result):
        caption = "The projects start to run at different times. NPVs are brought to the first outlay of any."
    return Table([header for header, _ in columns], rows, caption, text_columns=(1,))


def _parts(options: Sequence[Option]) -> dict[str, list[float]]:
    """Return each cost line over the options, CAPEX first and the smallest lines merged."""
    weights: Counter[str] = Counter()
    for option in options:
        weights.update({name: abs(part) for name, part in option.cost_parts.items() if abs(part) > 0})
    names = sorted(weights, key=lambda name: (name != "investment", -weights[name]))
    kept = names if len(names) <= _MOST_PARTS else names[: _MOST_PARTS - 1]
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(line_label(name) if name in kept else "Other lines", []).append(name)
    return {
        label: [sum(option.cost_parts.get(name, 0.0) for name in members) for option in options]
        for label, members in groups.items()
    }


def _by_line(result: Comparison, parts: dict[str, list[float]]) -> Table:
    rows = [
        [option.name, *(number(values[place], 2) for values in parts.values()), number(option.metrics.lcoe, 2)]
        for place, option in enumerate(result.options)
    ]
    return Table(["Project", *parts, "LCOE"], rows, f"In {result.currency}/MWh.")


def _bars(result: Comparison, parts: dict[str, list[float]]) -> charts.Drawing:
    texts = [
        f"{number(each.metrics.lcoe, 0)} ({number(getattr(each.metrics, _AMORTISED), 0)})" for each in result.options
    ]
    return stacked_costs([option.name for option in result.options], parts, texts, f"LCOE ({result.currency}/MWh)")


def stacked_costs(names: list[str], parts: dict[str, list[float]], texts: list[str], x_title: str) -> charts.Drawing:
    """Draw one bar an option, made of its `parts`, with a text at its end."""
    import altair as alt

    costs = np.nan_to_num(np.array(list(parts.values())).reshape(len(parts), len(names)))
    down = alt.Y("name:N", sort=names, title=None, axis=alt.Axis(ticks=False, domain=False, labelPadding=8))
    stacked = charts.data(
        name=names * len(parts),
        cost=costs.ravel(),
        part=[part for part in parts for _ in names],
        order=np.repeat(np.arange(len(parts)), len(names)),
    )
    colours = alt.Scale(domain=list(parts), range=list(charts.PALETTE[: len(parts)]))
    bars = (
        alt.Chart(stacked)
        .mark_bar()
        .encode(
            x=alt.X("cost:Q", title=x_title, axis=alt.Axis(grid=True)),
            y=down,
            color=alt.Color("part:N", scale=colours),
            order="order:Q",
        )
    )
    totals = alt.Chart(charts.data(name=names, end=np.maximum(costs, 0).sum(axis=0), text=texts))
    labels = totals.mark_text(align="left", dx=5).encode(x="end:Q", y=down, text="text:N")
    return (bars + labels).properties(height=max(34 * min(len(names), 8), 20 * len(names)))


def race_section(race: Race, project: Project, name: str) -> Section:
    """Return the metric `name` of each option over the varied key, and the values at which two change places."""
    key = Varied(project, race.key)
    blocks: list[Block] = [Chart(f"{metric_label(name)} by {race.key}", lambda: _race(race, key, name), wide=True)]
    if not race.crossovers:
        ends = f"{key.text(race.points[0])} to {key.text(race.points[-1])}"
        return Section("Where the order changes", [Text(f"No two change places from {ends}."), *blocks])
    rows = [
        [
            key.text(each.value, digits=5),
            each.ahead_before,
            each.ahead_after,
            metric(name, each.level, project.currency),
            "yes" if each.changes_leader else "",
        ]
        for each in race.crossovers
    ]
    headers = [key.label, "Better below", "Better above", metric_label(name), "New best"]
    leading = [row for row, each in enumerate(race.crossovers) if each.changes_leader]
    return Section(
        "Where the order changes", [Table(headers, rows, text_columns=(1, 2, 4), strong_rows=leading), *blocks]
    )


def named_curves(series: Mapping[str, FloatArray]) -> list[nomogram.Curve]:
    """Give each option a colour, and a dash once the colours run out."""
    colours = len(charts.PALETTE)
    return [
        nomogram.Curve(label, place % colours, place // colours % 4, values)
        for place, (label, values) in enumerate(series.items())
    ]


def _race(race: Race, key: Varied, name: str) -> charts.Drawing:
    across, x_title = key.scale(race.points)
    up, y_title = metric_scale(name, np.concatenate(list(race.curves.values())), key.project.currency)
    curves = named_curves({label: values / up for label, values in race.curves.items()})
    drawn = nomogram.draw(race.points / across, curves, x_title=x_title, y_title=y_title)
    for each in race.crossovers:
        drawn += charts.point(each.value / across, each.level / up)
    return drawn
