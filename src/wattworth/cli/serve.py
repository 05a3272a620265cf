"""`wattworth serve`."""

from pathlib import Path
from typing import Annotated

import typer

from wattworth.cli.options import Settings, load_project
from wattworth.errors import InputError


def command(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The project to start from.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8642,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
    settings: Settings = None,
) -> None:
    """Open a page on which to edit a project and watch its figures. Only this computer can reach it."""
    from wattworth.web.server import serve

    if settings and file is None:
        raise InputError("--set has no project to change. Name a project file too.")
    serve(None if file is None else load_project(file, settings), port=port, browser=browser)
