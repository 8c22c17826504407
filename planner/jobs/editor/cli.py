"""`planner edit` opens a schedule, and serves its editor on loopback."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say
from planner.model.errors import MissingExtraError


def edit(
    config: flags.ConfigFile,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A plan's folder, or a schedule.")
    ],
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8001,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Saved runs, and the unsaved edits, go in here.")
    ] = Path("runs"),
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Edit a schedule in the browser, and see the price of each change."""
    from planner.jobs.editor.editor import open_editor

    try:
        from planner.jobs.checkout.server.listen import listen, serve_forever
        from planner.jobs.editor.app import create_app
    except ModuleNotFoundError as error:
        raise MissingExtraError("planner edit", "serve") from error

    app = create_app(open_editor(config, schedule, out, seed, jobs, flags.overrides(settings)))
    with listen("127.0.0.1", port) as listener, suppress(KeyboardInterrupt):
        say(f"Open http://127.0.0.1:{listener.getsockname()[1]} in a browser. Ctrl-C stops it.")
        sys.stdout.flush()
        serve_forever(app, listener, patience=1)
