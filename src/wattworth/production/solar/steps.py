"""A solar farm's mean year, step by step from the sunlight to the inverter's output."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

import numpy as np

from wattworth.arrays import HOURS_PER_YEAR, FloatArray, scalar
from wattworth.production.solar.farm import INVERTER_EFFICIENCY, Design
from wattworth.production.solar.modules import Array
from wattworth.production.solar.sunlight import on_plane
from wattworth.production.years import UsableYears
from wattworth.project.power.sources.losses import loss_lines


def steps(design: Design) -> Iterator[tuple[str, float]]:
    """Yield each step of one scenario, and the kWh a year that it leaves of each kW of modules.

    Modules are rated at 1 kW/m², so light in kWh/m² is in the same unit.
    """
    farm = design.farm(0, scalar(design.losses))
    yearly = partial(_yearly, design.usable)
    yield from _light_steps(farm.faces, design.usable)
    left = yearly(farm.dc_mw())
    yield "Temperature of the cells", left
    for name, share in loss_lines(design.solar.losses).items():
        left *= 1 - scalar(share)
        yield "Losses" if name == "losses" else f"Loss: {name}", left
    output = farm.power_mw()
    at_limit = np.isclose(output, 1 / farm.dc_ac_ratio)
    # What the inverter would have made of the same power at its nominal efficiency.
    unclipped = np.where(at_limit, np.maximum(output, farm.dc_mw() * (1 - farm.losses) * INVERTER_EFFICIENCY), output)
    yield "Inverter", yearly(unclipped)
    yield "Clipping", yearly(output)


def _yearly(usable: UsableYears, power: FloatArray) -> float:
    return float(usable.means(np.nan_to_num(power)).mean()) * HOURS_PER_YEAR


@lru_cache(maxsize=4)
def _light_steps(faces: tuple[tuple[Array, float], ...], usable: UsableYears) -> tuple[tuple[str, float], ...]:
    """Kept, since the page asks again after each change of a project."""
    first, shares = faces[0][0], [share for _, share in faces]
    front, passing, back = zip(*(array.irradiance() for array, _ in faces), strict=True)
    lights: dict[str, Iterable[FloatArray]] = {}
    if first.light.plane:
        lights["Sunlight on the modules"] = front
    else:
        lights["Sunlight on level ground"] = (np.asarray(array.sky.light.ghi) for array, _ in faces)
        lights["Tracking" if first.tracker else "Tilt and azimuth"] = (_unshaded(array) for array, _ in faces)
    if first.coverage is not None:
        lights["Shade from other rows"] = front
    lights["Reflection from the glass"] = passing
    if first.bifaciality:
        lights["Light on the back"] = map(np.add, passing, back)
    return tuple(
        (name, sum(_yearly(usable, light) * share for light, share in zip(by_face, shares, strict=True)) / 1000)
        for name, by_face in lights.items()
    )


def _unshaded(array: Array) -> FloatArray:
    return on_plane(array.sky, *array.angles(), array.albedo, array.sky_model)[0]
