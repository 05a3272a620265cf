"""What a source of energy yields in each year of its data, and how those years fill a plant's life."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, IntArray, total
from wattworth.errors import InputError
from wattworth.notes import Caution

# In place of a row of the data: the mean of them all.
MEAN_YEAR = -1


@dataclass(frozen=True)
class Record:
    """Yield by data year. Each array has a row a year, and a column a scenario or one for all.

    Wind statistics and a typical weather year have no calendar: `years` is empty and there is one row.
    """

    years: tuple[int, ...]
    gross_mwh: FloatArray
    warnings: tuple[Caution, ...] = ()
    hub_speed_m_s: FloatArray | None = None


def total_record(records: Sequence[Record]) -> Record:
    """Add up plants' yields in the years that all of them hold. One with no calendar gives the same each year."""
    if len(records) == 1:
        return records[0]
    dated = [set(record.years) for record in records if record.years]
    years = tuple(sorted(set.intersection(*dated))) if dated else ()
    if dated and not years:
        raise InputError("The plants' data have no whole year in common. Give files of the same years.")
    warnings = [warning for record in records for warning in record.warnings]
    yields = [each.gross_mwh[np.isin(each.years, years)] if each.years else each.gross_mwh for each in records]
    return Record(years, np.asarray(sum(yields)), tuple(warnings))


def mean_yield(record: Record, years: tuple[int, ...]) -> FloatArray:
    """Return the mean yield in `years`, or that of a record with no calendar."""
    yields = record.gross_mwh[np.isin(record.years, years)] if record.years else record.gross_mwh
    return total(yields) / len(yields)


def own_rows(years: tuple[int, ...], life_years: int, first_year: int | None) -> IntArray:
    """Return for each year of life the row of its own calendar year, or `MEAN_YEAR` if the data lack it."""
    if first_year is None:
        return np.full(life_years, MEAN_YEAR)
    row_of = {year: row for row, year in enumerate(years)}
    return np.array([row_of.get(year, MEAN_YEAR) for year in range(first_year, first_year + life_years)])


def rows_in_sequence(years: tuple[int, ...], life_years: int, first_year: int | None = None) -> IntArray:
    """Return the row of the record that stands for each year of life, if history is replayed.

    Data years are used in order and repeated. With `first_year`, a year of life that the data hold gets
    its own calendar year's row, and any other gets the row after that of the year before it.
    """
    count = max(1, len(years))
    if first_year is None or not years:
        return np.arange(life_years) % count
    row_of = {year: row for row, year in enumerate(years)}
    # Counting from the nearest data year keeps the cycle in phase for a life outside the record.
    anchor = min(years, key=lambda year: (year < first_year, abs(year - first_year)))
    rows = [(row_of[anchor] + first_year - anchor) % count]
    for year in range(first_year + 1, first_year + life_years):
        rows.append(row_of.get(year, (rows[-1] + 1) % count))
    return np.array(rows)


def by_life_year(by_data_year: FloatArray, rows: IntArray) -> FloatArray:
    """Lay a (data years, scenarios or 1) array on the years of life, given their (life, scenarios or 1) rows."""
    if len(by_data_year) == 1:
        return by_data_year
    mean = total(by_data_year) / len(by_data_year)
    return np.take_along_axis(np.vstack([by_data_year, mean]), rows, axis=0)


def in_rows(by_data_year: FloatArray, rows: IntArray) -> FloatArray:
    """Lay figures of shape (kinds, data years, life or 1, scenarios or 1) on the years of life, given their rows."""

    def picked(years: IntArray) -> FloatArray:
        if years.size == 1:
            return by_data_year[:, years.item()]
        return np.take_along_axis(by_data_year, years[None, None], axis=1)[:, 0]

    return worked_by_life_year(picked, rows, by_data_year.shape[1])


def worked_by_life_year(work: Callable[[IntArray], FloatArray], rows: IntArray, data_years: int) -> FloatArray:
    """Return `work(rows)`, for figures that depend on the year of life too. A mean year is the mean of the works."""
    is_mean = rows == MEAN_YEAR
    if not is_mean.any():
        return work(rows)
    mean = np.asarray(sum(work(np.full((1, 1), row)) for row in range(data_years))) / data_years
    return mean if is_mean.all() else np.where(is_mean, mean, work(np.maximum(rows, 0)))
