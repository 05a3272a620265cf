"""One published figure beside ours."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from wattworth.project.base import Project
from wattworth.project.loading import load
from wattworth.studies.new.bundled import examples
from wattworth.studies.result import Result

TOLERANCE = 0.01


@dataclass(frozen=True)
class Check:
    """`reason` explains a mismatch; `remark` holds either way. With `at_least`, the paper gives only a bound."""

    figure: str
    unit: str
    published: float
    computed: float | None
    reason: str = ""
    remark: str = ""
    at_least: bool = False

    @property
    def agrees(self) -> bool:
        if self.computed is None:
            return False
        gap = self.computed - self.published
        return gap >= 0 if self.at_least else abs(gap) <= TOLERANCE * abs(self.published)


@dataclass(frozen=True)
class Paper:
    """`figures` redraws the paper's charts: each title has the study whose page holds it."""

    source: str
    checks: Callable[[], Iterable[Check]]
    figures: Mapping[str, Callable[[], Result]]


def example(name: str, changes: Mapping[str, Any] | None = None) -> Project:
    return load(tomllib.loads(examples()[name]), changes)
