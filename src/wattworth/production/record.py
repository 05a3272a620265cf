"""What a source of energy yields in each year of its data, and how those years fill a plant's life."""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, IntArray
from wattworth.notes import Note


@dataclass(frozen=True)
class Record:
    """Yield by data year. Each array has a row a year, and a column a scenario or one for all.

    Wind statistics and a typical weather year have no calendar: `years` is empty and there is one row.
    """

    years: tuple[int, ...]
    gross_mwh: FloatArray
    warnings: tuple[str | Note, ...] = ()
    hub_speed_m_s: FloatArray | None = None


def record_rows(years: tuple[int, ...], life_years: int, first_year: int | None = None) -> IntArray:
    """Return the row of the record that stands for each year of life.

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


def unused_years_warning(years: tuple[int, ...], life_years: int) -> str:
    return (
        f"The data hold {len(years)} years and the life only {life_years}, so those after {years[life_years - 1]} "
        "are not used. To choose others, set years beside the file, or plant.first_year."
    )


def by_life_year(by_data_year: FloatArray, rows: IntArray) -> FloatArray:
    """Lay a (data years, scenarios or 1) array on the years of life, given their (life, scenarios or 1) rows."""
    return by_data_year if len(by_data_year) == 1 else np.take_along_axis(by_data_year, rows, axis=0)
