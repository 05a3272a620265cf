"""wattworth sensitivity"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from wattworth.cli.options import (
    AsJson,
    OutPath,
    PlotPath,
    ProjectFile,
    ReportPath,
    Scheduler,
    Settings,
    Workers,
    load_project,
)
from wattworth.cli.output import deliver, progress_bar

if TYPE_CHECKING:
    from wattworth.studies.sensitivity import Sensitivity


def command(
    file: ProjectFile,
    metric: Annotated[
        str | None, typer.Option("--metric", metavar="NAME", help="npv if not given; total_cost for a heat option.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option("--vary", metavar="KEY[=LOW:HIGH]", help="Put only this input in the tornado. Repeatable."),
    ] = None,
    swing: Annotated[
        str, typer.Option("--swing", metavar="SHARE", help="How far to move an input that has no range.")
    ] = "10%",
    runs: Annotated[
        int | None, typer.Option("--runs", metavar="N", help="Runs in each Sobol sample; 4096 if not given.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="S", help="For the Sobol samples; 1 if not given.")
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    report: ReportPath = None,
    plot: PlotPath = None,
    out: OutPath = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Show which inputs matter most.

    A tornado moves one input at a time. With [uncertainty], Sobol indices also share out the metric's
    variance among the inputs, the weather and the failures.
    """
    from wattworth.studies.sensitivity import sensitivity

    project = load_project(file, settings)
    pairs = [item.partition("=") for item in vary or ()]
    ranges: dict[str, Any] = {key.strip(): ends.split(":") if given else None for key, given, ends in pairs}

    def work() -> "Sensitivity":
        with progress_bar("Sampling") as progress:
            return sensitivity(
                project,
                metric=metric,
                vary=ranges,
                swing=swing,
                runs=runs,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )

    deliver(work, inputs=[project], as_json=as_json, report=report, plot=plot, out=out)
