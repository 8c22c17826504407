"""`planner update`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli import flags
from planner.cli.display import say, say_table
from planner.model.clock import hhmm_outwards


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The folder of a promise run.")],
    progress: Annotated[
        Path, typer.Argument(metavar="PROGRESS", help="The stops done: vehicle, order_id, done.")
    ],
    now: Annotated[str, typer.Option(metavar="TIME", help="The time now, such as 10:15.")],
    notice: Annotated[
        float,
        typer.Option(metavar="MINUTES", help="Tell a customer once the new start is this near."),
    ] = 30,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    quiet: flags.Quiet = False,
) -> None:
    """Say who gets a new window now.

    Each customer gets one update at most: RUN keeps a log of those who have been told.
    """
    from planner.commands.update import update_windows

    result = update_windows(run, progress, now=now, notice=notice, out=out, overwrite=overwrite)
    updates = result.summary["updates"]
    if updates:
        say_table(
            ("vehicle", "order_id", "start", "end", "on_time", "changed"),
            (
                (
                    update["vehicle"],
                    update["order_id"],
                    *hhmm_outwards(update["start"], update["end"]),
                    f"{update['on_time']:.0%}",
                    "yes" if update["changed"] else "no",
                )
                for update in updates
            ),
        )
        if assumption := result.summary["service_assumption"]:
            say(assumption)
    else:
        say("Nobody is due an update.")
    say(f"Wrote {result.folder / 'updates.csv'}")
