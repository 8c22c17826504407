"""`planner export` reads its flags, and prints the path of each format's file."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say


def export(
    run: Annotated[
        Path,
        typer.Argument(
            metavar="RUN", help="A schedule, or the folder of a plan, route or promise."
        ),
    ],
    to: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FORMATS",
            help="Any of xlsx,ics,geojson,json,slots,postcodes. Default: the first four. "
            "For a day: stops,drivers,messages.",
        ),
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Its calendar and cut-off. Default: the plan's own."),
    ] = None,
    caps: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The caps. Default: the plan's own.")
    ] = None,
    booking_system: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="woocommerce, zapiet or none. Default: the plan's own."),
    ] = None,
    first_date: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The calendar's first day. Default: the plan's week, or next Monday.",
        ),
    ] = None,
    time_zone: Annotated[
        str | None,
        typer.Option(
            "--time-zone",
            "--timezone",
            metavar="NAME",
            help="Such as America/Chicago. Default: floating local time.",
        ),
    ] = None,
    outlines: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Zone outlines, as GeoJSON. Default: the plan's own."),
    ] = None,
    name_property: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The outlines' property that names the zone."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to write. Default: beside the schedule."),
    ] = None,
    overwrite: flags.Overwrite = False,
    quiet: flags.Quiet = False,
) -> None:
    """Write a schedule for other software, or a day's sheets for drivers and customers."""
    from planner.jobs.export.export import FORMATS, export_schedule

    paths = export_schedule(
        run,
        to=to or FORMATS,
        config=config,
        caps=caps,
        booking_system=booking_system,
        first_date=first_date.date() if first_date else None,
        time_zone=time_zone,
        outlines=outlines,
        name_property=name_property,
        out=out,
        overwrite=overwrite,
    )
    for path in paths.values():
        say(str(path))
