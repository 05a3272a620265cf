"""Messages that hold for some scenarios of a batch: warnings about results, and faults in inputs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wattworth.arrays import Mask
from wattworth.errors import InputError


@dataclass(frozen=True)
class Note:
    """A sentence, and the scenarios for which it is true."""

    text: str
    where: Mask = True


def holds(where: Mask) -> bool:
    """Say whether a condition is true for any scenario."""
    return bool(where.any() if isinstance(where, np.ndarray) else where)


def note_if(where: Mask, text: str) -> Iterator[Note]:
    """Yield a note if the condition is true for any scenario."""
    if holds(where):
        yield Note(text, where)


class ScenarioError(InputError):
    """A fault that only shows during valuation, in the scenarios `where`. The others can still be valued."""

    where: Mask = True


def refuse_if(where: Mask, text: str) -> None:
    """Raise a `ScenarioError` if the condition is true for any scenario."""
    if holds(where):
        error = ScenarioError(text)
        error.where = where
        raise error
