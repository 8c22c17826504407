"""`planner serve` takes bookings over HTTP."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say
from planner.model.errors import MissingExtraError


def serve(
    config: flags.ConfigFile,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A plan's folder, or a schedule.")
    ],
    store: Annotated[
        Path, typer.Option(metavar="FILE", help="The SQLite file that keeps the bookings.")
    ] = Path("bookings.sqlite"),
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any but loopback needs PLANNER_TOKEN.")
    ] = "127.0.0.1",
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Offer and book windows over HTTP, checking each order against the routes."""
    from planner.jobs.checkout.bookings import Bookings

    try:
        from planner.jobs.checkout.server.app import create_app
        from planner.jobs.checkout.server.listen import listen, refuse_open_host, serve_forever
    except ModuleNotFoundError as error:
        raise MissingExtraError("planner serve", "serve") from error

    token = os.environ.get("PLANNER_TOKEN", "").strip() or None
    refuse_open_host(host, token)
    with (
        Bookings(config, schedule, store, overrides=flags.overrides(settings)) as bookings,
        listen(host, port) as listener,
        suppress(KeyboardInterrupt),
    ):
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        say(f"Listening on {address}, with bookings in {store}. The routes are at {address}/docs")
        sys.stdout.flush()
        serve_forever(create_app(bookings, token), listener)
