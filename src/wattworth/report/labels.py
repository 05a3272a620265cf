"""How the labels of a table's rows are written on pages."""

from collections.abc import Iterable
from typing import Any

BLANK = "(blank)"


def label_text(label: Any) -> str:
    """Write a label as the user gave it: no comma in a year, and no rounding that could merge two."""
    if label is None:
        return BLANK
    return f"{label:.12g}" if isinstance(label, float) else str(label)


def joined(labels: Iterable[Any]) -> str:
    """Name a row or a group by all its labels."""
    return ", ".join(map(label_text, labels))
