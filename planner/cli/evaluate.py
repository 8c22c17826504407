"""`planner evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli import flags
from planner.cli.display import progress_display, say
from planner.cli.process import time_left
from planner.cli.results import show_figures, show_outputs


def command(
    config: flags.ConfigFile,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of zone, day, start and end.")
    ],
    replay: Annotated[
        bool, typer.Option("--replay", help="Score it on the real weeks after demand.until.")
    ] = False,
    caps: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Caps to apply: day, zone, start and cap.")
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Accept only orders that the routes can still take.")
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
    """Score any schedule, on sampled weeks or on real ones."""
    from planner.commands.evaluate import evaluate_schedule

    with progress_display(quiet) as progress:
        run = evaluate_schedule(
            config,
            schedule,
            replay=replay,
            caps=caps,
            live=live,
            cluster=cluster,
            out=out,
            overwrite=overwrite,
            seed=seed,
            jobs=jobs,
            time_limit=time_left(time_limit),
            overrides=flags.overrides(settings),
            progress=progress,
        )
    show_figures(run.summary)
    if orders := run.summary["unscheduled"]["orders"]:
        counted = "apart from the figures above" if replay else "among the unserved"
        say(f"  No window     {orders:,.2f} orders in zones that the schedule lacks, {counted}")
    show_outputs(run)
