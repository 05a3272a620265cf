"""What comparisons of power projects and of heat options share: places, and warnings about unlike options."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from wattworth.project.base import Project
from wattworth.studies.appraise import Appraisal
from wattworth.studies.response import lower_is_better

# Figures this close, as a share of their size, differ only by rounding.
TIE = 1e-12


def ranks(appraisals: Sequence[Appraisal], metric: str) -> list[int | None]:
    """Return each option's place. Equal figures share one, and a figure that does not exist has none."""
    figures = np.array([getattr(appraisal.metrics, metric) for appraisal in appraisals], dtype=float)
    costs = figures if lower_is_better(metric) else -figures
    return [None if math.isnan(cost) else 1 + int((costs < cost - TIE * abs(cost)).sum()) for cost in costs]


def by_value(key: str, options: Sequence[Project], names: Sequence[str]) -> str | None:
    """Say which options have which value of a key, if they differ."""
    holders: dict[object, list[str]] = {}
    for option, name in zip(options, names, strict=True):
        value = option.get(key)
        holders.setdefault(f"{value:.12g}" if isinstance(value, float) else value, []).append(name)
    return "; ".join(f"{value} in {', '.join(held)}" for value, held in holders.items()) if len(holders) > 1 else None


def differences(keys: Sequence[str], options: Sequence[Project], names: Sequence[str]) -> Iterator[str]:
    """Warn of each key that should be the same in all options, and is not."""
    for key in keys:
        if listed := by_value(key, options, names):
            yield f"{key} differs ({listed}), and that alone moves the figures. To align it use --set {key}=..."


def own_warnings(appraisals: Sequence[Appraisal], names: Sequence[str]) -> Iterator[str]:
    """Yield each warning of the options once, after the names of those that have it."""
    holders: dict[str, list[str]] = {}
    for appraisal, name in zip(appraisals, names, strict=True):
        for warning in appraisal.warnings:
            holders.setdefault(warning, []).append(name)
    return (f"{', '.join(held)}: {warning}" for warning, held in holders.items())
