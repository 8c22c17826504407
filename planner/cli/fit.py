"""`planner fit`."""

from pathlib import Path
from typing import Annotated

import typer

from planner.cli import flags
from planner.cli.display import progress_display, say
from planner.cli.process import time_left


def command(
    legs: Annotated[Path, typer.Argument(metavar="LEGS", help="The table of driven legs.")],
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=HEADER",
            help="A column's header in LEGS, as in seconds=Elapsed. May be repeated.",
        ),
    ] = None,
    coverage: Annotated[
        float, typer.Option(metavar="SHARE", help="The coverage to try on the latest dates.")
    ] = 0.9,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    quiet: flags.Quiet = False,
) -> None:
    """Learn travel times from driven legs.

    LEGS has minutes, from_lat, from_lon, to_lat and to_lon, and at best also trip and date.
    The time at stops is learnt from service, or else from each leg's depart.
    With depart, traffic by hour is learnt too.
    """
    from planner.commands.fit import fit_travel

    columns = dict(flags.key_and_value(x, "--column", "minutes=Drive") for x in column or ())
    with progress_display(quiet) as progress:
        run = fit_travel(
            legs,
            columns=columns,
            coverage=coverage,
            out=out,
            overwrite=overwrite,
            seed=seed,
            time_limit=time_left(time_limit),
            progress=progress,
        )
    summary = run.summary
    say(f"Learnt from {summary['legs']:,} legs in {summary['trips']:,} trips.")
    say(f"Legs with a history of their own: {summary['recurring_legs']:,}.")
    say(f"Whole trips run fast or slow by {summary['trip_spread']:.1%} (one deviation).")
    if summary["by_hour"]:
        quickest, *_, slowest = sorted(summary["hours"], key=lambda row: row["factor"])
        say(
            f"By the hour, driving takes from {quickest['factor']:.2f} times the mean "
            f"({quickest['from']}) to {slowest['factor']:.2f} ({slowest['from']})."
        )
    if service := summary["service"]:
        usual = "plan" if service["against_plan"] else "mean"
        say(
            f"Stops take {service['mean']:.1f} minutes on average, and stray from their {usual} "
            f"by {service['spread']:.0%} (one deviation)."
        )
    else:
        say(
            "The legs do not show the time at stops, so the model and its test are of driving "
            "alone. To learn it, add a service column, or trip and depart."
        )
    if held := summary["held_out"]:
        which = f"trips from {held['from']} on" if held["from"] else "of the last trips"
        say(
            f"On {held['trips']:,} {which}, held out, {held['aim']:.0%} windows held "
            f"{held['coverage']:.1%} of arrivals and {held['last_stop_coverage']:.1%} at the last "
            f"stop, at a mean width of {held['mean_width']:.1f} minutes."
        )
    say(f"Wrote {run.folder / 'travel.json'} and {run.folder / 'report.html'}")
