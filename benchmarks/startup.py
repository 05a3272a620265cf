"""How long the command line keeps a user waiting, beside Python importing NumPy."""

import subprocess
import sys
import time
from importlib.resources import files

from benchmarks.harness import Row, duration


def wall_seconds(*arguments):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def run():
    numpy = wall_seconds("-c", "import numpy")
    example = str(files("wattworth") / "examples" / "ustka.toml")
    for work, arguments, limit in [("--help", ["--help"], 0.5), ("appraise ustka.toml", ["appraise", example], 1.0)]:
        seconds = wall_seconds("-m", "wattworth", *arguments)
        detail = f"{seconds / numpy:.1f} x importing NumPy ({duration(numpy)})"
        yield Row(f"`wattworth {work}`, wall time", detail, seconds, "s", at_most=limit)
