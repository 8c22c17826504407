"""`planner demo`."""

from planner.cli import flags
from planner.cli.display import progress_display, say
from planner.cli.process import time_left
from planner.cli.results import show_plan


def command(
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Plan a built-in, generated town."""
    from planner.commands.demo import run_demo
    from planner.runs.run import Run

    def plan() -> Run:
        with progress_display(quiet) as progress:
            return run_demo(
                out=out,
                overwrite=overwrite,
                seed=seed,
                jobs=jobs,
                time_limit=time_left(time_limit),
                overrides=flags.overrides(settings),
                progress=progress,
            )

    folder = show_plan(plan).folder
    say(f"\nOpen {folder / 'report.html'} in a browser. For your own orders: planner init ORDERS")
