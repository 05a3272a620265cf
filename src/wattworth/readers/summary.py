"""A column in a few figures, in the file's own unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from wattworth.readers.columns import Column
from wattworth.readers.conversion import possible_values
from wattworth.readers.description import Quantity
from wattworth.readers.quality import Years, by_year, find_gaps, wind_jumps
from wattworth.readers.quantities import dimension
from wattworth.readers.units import dimension_of
from wattworth.readers.zones import calendar_years, to_local


@dataclass(frozen=True, eq=False, kw_only=True)
class ColumnSummary:
    """`parts` hold one station each. `mean` counts each valid value once, whatever its step.

    `missing` counts the steps between a part's first and last row that have no valid value, or no row.
    """

    name: str
    quantity: Quantity | None
    unit: str | None
    height_m: float | None
    valid: int
    missing: int
    mean: float | None
    least: float | None
    greatest: float | None
    parts: tuple[Column, ...]
    warnings: tuple[str, ...]

    def years(self) -> Years:
        """Return the first part's coverage and mean in each calendar year."""
        return _years(self.parts[0])

    def longest_gaps(self, most: int) -> list[tuple[np.datetime64, np.datetime64]]:
        """Return the start and end in UTC of the first part's longest gaps, in order of time."""
        part = self.parts[0]
        gaps = find_gaps(part.start, part.hours, part.values)
        longest = np.sort(np.argsort(gaps.start - gaps.end, kind="stable")[:most])
        return list(zip(gaps.start[longest], gaps.end[longest], strict=True))


def summarise(columns: Sequence[Column], source: str) -> tuple[ColumnSummary, ...]:
    """Summarise each column, with those of one name at different stations taken together."""
    groups: dict[tuple[str, str | None, int], list[Column]] = {}
    seen: dict[tuple[str, str], int] = {}
    for column in columns:
        twin = seen[column.station, column.name] = seen.get((column.station, column.name), -1) + 1
        groups.setdefault((column.name, column.role.unit, twin), []).append(column)
    return tuple(_summary(group, source) for group in groups.values())


def _summary(columns: list[Column], source: str) -> ColumnSummary:
    parts = tuple(_checked(column, source) for column in columns)
    values = np.concatenate([part.values[~np.isnan(part.values)] for part in parts])
    role = parts[0].role
    return ColumnSummary(
        name=parts[0].name,
        quantity=None if role.quantity == "other" else role.quantity,
        unit=role.unit,
        height_m=role.height_m,
        valid=len(values),
        missing=sum(find_gaps(part.start, part.hours, part.values).missing_steps for part in parts),
        mean=float((values / len(values)).sum()) if len(values) else None,
        least=float(values.min()) if len(values) else None,
        greatest=float(values.max()) if len(values) else None,
        parts=parts,
        warnings=tuple(text for part in parts for text in part.warnings),
    )


def _checked(column: Column, source: str) -> Column:
    """Leave out what a project would leave out, and gather everything that it would say."""
    warnings = [*(f"A project cannot use this column. {text}" for text in column.problems), *column.warnings]
    quantity, unit = column.role.quantity, column.role.unit
    if quantity is None or quantity == "other":
        return replace(column, warnings=tuple(warnings))
    fits = dimension_of(unit) == dimension(quantity)
    standard, left_out = possible_values(column, quantity, unit if fits else None, f'"{column.name}"')
    if quantity == "wind_speed":
        place = column.station_names[0] if column.station_names else Path(source).name
        left_out += wind_jumps(_years(replace(column, values=standard)), place)
    return replace(column, values=np.where(np.isnan(standard), np.nan, column.values), warnings=(*warnings, *left_out))


def _years(column: Column) -> Years:
    years = calendar_years(to_local(column.start, column.zone.name))
    return by_year(years, column.hours, np.clip(column.values, -1e30, 1e30))
