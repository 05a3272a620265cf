"""Reading a long file, and valuing many scenarios that are settled by interval."""

import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import wattworth as ww
from benchmarks.harness import Row, cpu_seconds

SCENARIOS = 100_000


def reading(folder: Path) -> Row:
    stamps = np.datetime_as_string(np.arange("2005", "2025", 15, dtype="datetime64[m]")).tolist()
    text = "".join(f"{stamp},{at % 997}.25\n" for at, stamp in enumerate(stamps))
    names = itertools.count()

    def read() -> None:
        # A new name each time, since a file that was read is cached.
        (path := folder / f"{next(names)}.csv").write_text(f"time (UTC),price [EUR/MWh]\n{text}")
        assert ww.inspect(path).summaries[0].valid == len(stamps)

    return Row("Read twenty years of quarter-hours", f"{len(stamps):,} rows", cpu_seconds(read), "s", at_most=5)


def settling(folder: Path) -> Row:
    project, rng = ww.load(ww.new("german-premium", out=folder).files[0]), np.random.default_rng(1)
    changes = {
        "market.scale": rng.uniform(0.6, 1.4, SCENARIOS),
        "support.per_mwh": rng.uniform(60, 90, SCENARIOS),
        "energy.wind.speed_scale": rng.normal(1, 0.05, SCENARIOS),
    }
    seconds = cpu_seconds(lambda: ww.appraise_many(project, changes, metrics=["npv"]))
    return Row("NPV under a sliding premium by the hour", f"{SCENARIOS:,} scenarios", seconds, "s", at_most=10)


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield reading(Path(folder))
        yield settling(Path(folder))
