"""`planner plan`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli import flags
from planner.cli.display import progress_display
from planner.cli.process import time_left
from planner.cli.results import show_plan


def command(
    config: flags.ConfigFile,
    previous: Annotated[
        Path | None,
        typer.Option("--from", metavar="SCHEDULE", help="Start from the schedule in use."),
    ] = None,
    max_changes: Annotated[
        int | None, typer.Option(metavar="N", help="With --from, change at most this many zones.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the checkpoint in --out, if it has one.")
    ] = False,
    exact: Annotated[
        bool, typer.Option("--exact", help="Solve each sample with a proof. For small problems.")
    ] = False,
    cluster: flags.Cluster = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Choose the days and windows that each zone is offered."""
    from planner.commands.plan import plan_schedule
    from planner.runs.run import Run

    def plan() -> Run:
        with progress_display(quiet) as progress:
            return plan_schedule(
                config,
                previous=previous,
                max_changes=max_changes,
                resume=resume,
                exact=exact,
                cluster=cluster,
                out=out,
                overwrite=overwrite,
                seed=seed,
                jobs=jobs,
                time_limit=time_left(time_limit),
                overrides=flags.overrides(settings),
                progress=progress,
            )

    show_plan(plan)
