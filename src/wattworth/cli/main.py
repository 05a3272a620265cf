"""The entry point: the list of commands, and the way faults reach the user."""

import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated, NoReturn

import typer

from wattworth.cli.options import with_groups
from wattworth.errors import InputError
from wattworth.version import __version__

# Each is the function `command` in the module of its name here, which is imported only when it is run.
COMMANDS = {
    "new": "List the examples, or write one to start from.",
    "appraise": "NPV, IRR, LCOE, payback and a verdict for a project.",
    "report": "One document for a credit committee, as HTML and PDF.",
    "solve": "Find the value of any input that meets a target.",
    "optimise": "Find the best size, design or bid, within conditions.",
    "sweep": "Appraise a grid of inputs, and draw nomograms.",
    "sensitivity": "Show which inputs matter most.",
    "simulate": "Draw inputs, weather and failures to show the risk.",
    "compare": "Rank projects or heat options.",
    "fleet": "Appraise one project for each row of a table.",
    "accounts": "Return on equity from financial statements.",
    "cashflows": "NPV, IRR and payback of your own cash flows.",
    "inspect": "Show what a data file was read as.",
    "download": "Fetch wind, temperature, sun or prices for a site.",
    "turbines": "List and search the wind turbines.",
    "reproduce": "Set the source papers' figures beside ours.",
    "serve": "Open the web page on this computer.",
}

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: list[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        _application(argv)(args=argv or ["--help"], prog_name="wattworth")
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except InputError as error:
        return _refuse(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _refuse(f"{place}{error.strerror or error}.")
    except MemoryError:
        return _refuse("There is not enough memory for this. Use fewer runs, points, rows or --workers.")
    return 0


def run() -> NoReturn:
    """Be the `wattworth` program."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Leave by an exception, so that half-written files are removed and workers are stopped.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    code = main(sys.argv[1:])
    gc.freeze()  # or Python spends a tenth of a second on collecting what the system is about to free
    sys.exit(code)


def _application(argv: list[str]) -> typer.Typer:
    application = typer.Typer(
        callback=_wattworth,
        epilog="Start with: wattworth new",
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    is_completing = "_WATTWORTH_COMPLETE" in os.environ
    chosen = next((word for word in argv if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        is_needed = name == chosen or is_completing
        application.command(name, short_help=summary)(_command(name) if is_needed else lambda: None)
    return application


def _command(name: str) -> Callable[..., None]:
    return with_groups(importlib.import_module(f"wattworth.cli.{name}").command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"wattworth {__version__}")
        raise typer.Exit


def _wattworth(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Is an energy project worth building, and what would make it so?"""


def _refuse(message: str) -> int:
    from wattworth.cli.output import tell

    tell(f"Error: {message}")
    return BAD_INPUT
