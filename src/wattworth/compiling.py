"""Compiling loops with Numba. Import this only from a module that is itself imported on demand."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use, and keep the machine code wherever there is a folder to write to."""
    return _jitted(function)


def inlined(function: _Function) -> _Function:
    """Compile a small part of an inner loop into its callers."""
    return _jitted(function, forceinline=True)


def _jitted(function: _Function, **options: bool) -> _Function:
    jit = partial(numba.njit, function, nogil=True, error_model="numpy", **options)
    try:
        return cast(_Function, jit(cache=True))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(_Function, jit())
