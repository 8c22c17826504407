"""The `planner` command gathers the subcommands, and turns their errors into exit codes."""

import functools
import gc
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer

from planner import __version__
from planner.io.terminal import process
from planner.io.terminal.display import messages, say
from planner.jobs.checkout.cli import serve
from planner.jobs.day.cli import route
from planner.jobs.editor.cli import edit
from planner.jobs.export.cli import export
from planner.jobs.forecast.cli import backtest, forecast
from planner.jobs.promise.cli import fit, promise, update
from planner.jobs.setup.cli import check, demo, init
from planner.jobs.week.cli import compare, evaluate, plan
from planner.model.errors import InputError, PlannerError
from planner.model.stopping import TASK_THREAD

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"slot-planner {__version__}")
        raise typer.Exit


@app.callback()
def _planner(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan delivery windows by zone, route each day, and promise each customer a window.

    Try `planner demo`, and then `planner init ORDERS` on your own order history.
    """


def _with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def guarded(**flags: Any) -> None:
        try:
            with messages(quiet=flags.get("quiet", False)):
                command(**flags)
        except KeyboardInterrupt:
            say("Interrupted.", error=True)
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:
            raise  # Typer ends quietly when a reader such as `head` has had enough.
        except (PlannerError, OSError, MemoryError) as error:
            say(f"Error: {str(error) or 'out of memory.'}", error=True)
            raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILED) from None

    return guarded


_WEEKLY = (demo, init, check, forecast, plan, evaluate, edit, compare, backtest, export)
for _command in (*_WEEKLY, serve, route, fit, promise, update):
    app.command()(_with_exit_codes(_command))


def run(arguments: Sequence[object], *, own_process: bool = False) -> int:
    """Run one command line, and return its exit code."""
    process.begin_command(own_process=own_process)
    try:
        app([str(argument) for argument in arguments], prog_name="planner")
    except SystemExit as ending:
        return int(ending.code or 0)
    return 0


def main() -> None:
    process.stop_on_signals()
    gc.set_threshold(200_000)  # Imports make many objects, and no garbage.
    try:
        code = run(sys.argv[1:], own_process=True)
    except BaseException:
        # An interrupt inside a library's import can come out as any other error.
        if not process.signalled():
            raise
        code = INTERRUPTED
    if process.signalled() or any(each.name == TASK_THREAD for each in threading.enumerate()):
        # Abandoned kernels may still be running, and an orderly exit would free their arrays.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    gc.freeze()  # Collecting numba's objects on the way out would overrun a time limit.
    sys.exit(code)
