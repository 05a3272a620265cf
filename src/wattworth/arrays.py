"""The shapes that every formula works on.

Time runs down axis 0 and scenarios along the last axis. An input is a `Number`: a float, or an array
with one value a scenario. A yearly line has shape (years, scenarios), or (years, 1) while no scenario
differs. NumPy's broadcasting does the rest, so one appraisal and a million run the same code.

The reductions here add in a fixed order, which `numpy.sum` does not. A scenario therefore gets the same
bits whichever batch it is part of.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.floating[Any]]
IntArray: TypeAlias = NDArray[np.integer[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]
Number: TypeAlias = float | FloatArray
Mask: TypeAlias = bool | np.bool_ | BoolArray

HOURS_PER_YEAR = 8760.0

# From this many scenarios on, a Python loop over the rows beats `ufunc.accumulate`, which walks columns.
_WIDE = 256


@cache
def keep_freed_memory() -> None:
    """Spare work on large arrays the page faults that can take half its time.

    glibc hands freed memory back to the system, and faults it in again for the next chunk, until it has once freed a
    block as large as a chunk's work. This block is never touched, and once is enough.
    """
    np.empty(30 * 2**20, np.uint8)


def running(operation: np.ufunc, line: FloatArray) -> FloatArray:
    """Accumulate down the time axis: `running(np.add, line)` is the running sum."""
    if line.shape[-1] < _WIDE or line.ndim == 1:
        return operation.accumulate(line, axis=0)
    result = np.empty(line.shape)
    result[0] = line[0]
    for row in range(1, len(line)):
        operation(result[row - 1], line[row], out=result[row])
    return result


def total(line: FloatArray) -> FloatArray:
    """Sum a (periods, scenarios) line over time, first period first."""
    if line.shape[-1] > 1 and line.flags.c_contiguous:
        return np.asarray(np.add.reduce(line, axis=0))
    return np.asarray(running(np.add, line)[-1])


def by_runs(work: Callable[..., Sequence[Number]], *inputs: Number) -> Sequence[Number]:
    """Return `work(*inputs)`, a costly formula. A run of scenarios with equal inputs, as in a sweep, is worked once."""
    varied = [each for each in inputs if isinstance(each, np.ndarray) and each.size > 1]
    if not varied or any(each.ndim > 1 for each in varied):
        return work(*inputs)
    differs = np.any([each[1:] != each[:-1] for each in varied], axis=0)
    if np.count_nonzero(differs) > len(differs) // 4:
        return work(*inputs)
    edges = np.flatnonzero(np.concatenate([[True], differs, [True]]))
    found = work(*(np.take(each, edges[:-1]) if np.size(each) > 1 else each for each in inputs))
    return [np.repeat(each, np.diff(edges), axis=-1) if np.ndim(each) else each for each in found]


def powers(base: Number, count: int) -> FloatArray:
    """Return base⁰ … base^(count − 1) down axis 0, by multiplication, which is far cheaper than `pow`."""
    factors = np.empty((count, np.size(base)))
    factors[0] = 1.0
    factors[1:] = base
    return running(np.multiply, factors)


def year_numbers(years: int) -> FloatArray:
    """Return 1 … `years` as a column."""
    return np.arange(1.0, years + 1)[:, None]


def ratio(numerator: Number, denominator: Number) -> FloatArray:
    """Divide where the denominator is positive; elsewhere the ratio does not exist and is NaN."""
    return np.asarray(numerator / np.where(np.greater(denominator, 0), denominator, np.nan))


def scalar(number: object) -> float:
    """Return the one value of a single appraisal's number, whatever its shape."""
    return float(np.ravel(np.asarray(number))[0])
