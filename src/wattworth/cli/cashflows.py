"""`wattworth cashflows`."""

from pathlib import Path
from typing import Annotated

import typer

from wattworth.cli.options import AsJson, OutPath, PlotPath, ReportPath
from wattworth.cli.output import deliver


def command(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV file or workbook.", show_default=False)],
    rate: Annotated[str, typer.Option("--rate", metavar="R", help="The yearly discount rate: 0.06 or 6%.")],
    finance_rate: Annotated[
        str | None, typer.Option(metavar="R", help="The MIRR's rate on outflows, if not --rate.")
    ] = None,
    reinvest_rate: Annotated[
        str | None, typer.Option(metavar="R", help="The MIRR's rate on inflows, if not --rate.")
    ] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The column of amounts.")] = None,
    time_column: Annotated[str | None, typer.Option(metavar="NAME", help="The column of dates or periods.")] = None,
    periods_per_year: Annotated[
        int | None, typer.Option(metavar="N", help="12 where the periods are months, 4 for quarters.")
    ] = None,
    currency: Annotated[str, typer.Option(metavar="CODE", help="A label for the amounts.")] = "",
    as_json: AsJson = False,
    report: ReportPath = None,
    plot: PlotPath = None,
    out: OutPath = None,
) -> None:
    """NPV, every rate of return and payback of your own cash flows.

    The table has one flow a row, outflows negative, and may have a column of dates or periods.
    """
    from wattworth.studies.cashflows import cashflows

    deliver(
        lambda: cashflows(
            table,
            rate=rate,
            finance_rate=finance_rate,
            reinvest_rate=reinvest_rate,
            column=column,
            time_column=time_column,
            periods_per_year=periods_per_year,
            currency=currency,
        ),
        inputs=[table],
        as_json=as_json,
        report=report,
        plot=plot,
        out=out,
    )
