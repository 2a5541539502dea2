"""`yardplan compare`."""

from pathlib import Path
from typing import Annotated

import typer

from yardplan.cli import common, studies


def compare(
    cases: Annotated[
        list[Path],
        typer.Argument(
            metavar="CASE...", help="Scenarios to plan, or folders that plan wrote. The first is the base."
        ),
    ],
    output: common.OutputOption,
    replications: Annotated[
        int | None,
        typer.Option(min=1, help="Runs of each scenario.", show_default="5; 1 beside a finished plan"),
    ] = None,
    method: studies.MethodOption = "search",
    effort: studies.EffortOption = 1.0,
    time_limit: studies.TimeLimitOption = None,
    seed: common.SeedOption = 0,
    threads: common.ThreadsOption = None,
    scheduler: studies.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Set two or more scenarios or finished plans side by side."""
    from yardplan import study

    with studies.resumable(output) as progress:
        result = study.compare(
            cases,
            replications=replications,
            method=method,
            effort=effort,
            time_limit=time_limit,
            seed=seed,
            folder=output,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    studies.finish(result, output, as_json, studies.dwell_table(result, ["case"]))
