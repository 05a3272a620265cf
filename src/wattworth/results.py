"""What every study's result can do."""

import importlib
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from wattworth.notes import Caution

if TYPE_CHECKING:
    import altair as alt
    import pandas as pd

Columns: TypeAlias = Mapping[str, Sequence[Any] | NDArray[Any]]


def plain(value: Any) -> Any:
    """Return `value` in JSON's own types. A number that does not exist (NaN, infinity) becomes None."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None  # adding zero turns -0.0 into 0.0
    if value is None or type(value) in (int, str, bool):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        finite, value = np.isfinite(value), value + 0.0
        return (value if finite.all() else np.where(finite, value, np.array(None))).tolist()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if value.dtype.kind in "iub" else plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if isinstance(value, int | str) else str(value)


def records(columns: Columns) -> list[dict[str, Any]]:
    """Turn columns into one JSON record a row."""
    names, cells = list(columns), [plain(column) for column in columns.values()]
    return [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]


def warning_keys(warnings: Sequence[Caution]) -> dict[str, list[str]]:
    """Return the JSON keys of a result's warnings: their texts, and their codes in the same order."""
    return {
        "warnings": [str(each) for each in warnings],
        "warning_codes": [each.code for each in warnings],
    }


class _Display(Protocol):
    """What shows a result. It belongs to a later layer, so it is found by name, and only when first needed."""

    def as_text(self, result: "Result") -> str: ...

    def as_html(self, result: "Result") -> str: ...

    def as_chart(self, result: "Result", title: str | None) -> "alt.TopLevelMixin": ...


def _display() -> _Display:
    return cast(_Display, importlib.import_module("wattworth.report.display"))


class Result(ABC):
    """The answer of one study. `print` gives its summary, and a notebook shows its report.

    Subclasses are frozen dataclasses with a `warnings` field.
    """

    warnings: tuple[Caution, ...]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the document that the command prints with `--json`."""

    @abstractmethod
    def columns(self) -> Columns:
        """Return the main table, as `--out` writes it."""

    def chunks(self) -> Iterator[Columns]:
        """Yield the main table in pieces, so that a long one need not be held twice."""
        yield self.columns()

    def input_files(self) -> tuple[Path, ...]:
        """Return the files that were read, so that no output replaces one."""
        return ()

    def to_frame(self) -> "pd.DataFrame":
        """Return the main table as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns()))

    def plot(self, title: str | None = None) -> "alt.TopLevelMixin":
        """Return the main charts, one below the other, as an Altair chart.

        Parameters
        ----------
        title : str, optional
            The title of any one chart of the report, to get that chart alone.
        """
        return _display().as_chart(self, title)

    def __str__(self) -> str:
        return _display().as_text(self)

    def _repr_html_(self) -> str:
        return _display().as_html(self)


class LongResult(Result):
    """A result whose JSON has `rows` that can be written piece by piece."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """Return the JSON document without its rows."""

    def row_records(self) -> Iterator[list[dict[str, Any]]]:
        return map(records, self.chunks())

    def to_dict(self) -> dict[str, Any]:
        return {**self.summary(), "rows": [row for rows in self.row_records() for row in rows]}
