"""The `accounts` command."""

from pathlib import Path
from typing import Annotated

import typer

from wattworth.cli.grouping import By, MoreBy, group_columns
from wattworth.cli.options import AsJson, OutPath, PlotPath, ReportPath
from wattworth.cli.output import deliver


def command(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A CSV or xlsx file with one financial statement a row.")
    ],
    more_by: MoreBy = None,
    by: By = None,
    profit: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column of net profit, if its name is unusual.")
    ] = None,
    equity: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column of equity, if its name is unusual.")
    ] = None,
    as_json: AsJson = False,
    report: ReportPath = None,
    plot: PlotPath = None,
    out: OutPath = None,
) -> None:
    """Return on equity and the share of companies with a net loss, from financial statements.

    A statement with zero or negative equity has no return on equity. It is counted and reported, and
    its loss still counts.
    """
    from wattworth.studies.accounts import accounts

    deliver(
        lambda: accounts(table, by=group_columns(by, more_by), profit=profit, equity=equity),
        inputs=[table],
        as_json=as_json,
        report=report,
        plot=plot,
        out=out,
    )
