"""Commands share these flags."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.io.terminal.display import progress_display
from planner.io.terminal.process import time_left
from planner.model.errors import InputError


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 <= value < math.inf:
        raise typer.BadParameter("give a number of seconds, such as 60.")
    return value


ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="The config file.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="The folder to write. Default: a new one in runs/."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already in --out.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="The seed of all random draws.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", min=1, help="The cores to use. Default: all of them."),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        callback=_seconds,
        help="End by then with the best so far. Only runs without a limit repeat exactly.",
    ),
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a config key, as in fleet.vehicles=8. May be repeated.",
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress or notes; warnings stay.")]
Cluster = Annotated[
    str | None,
    typer.Option("--cluster", metavar="ADDRESS", help="Run on the Dask scheduler at this address."),
]


def overrides(settings: list[str] | None) -> dict[str, object]:
    """Collect what `--set` gives. Values stay text, for the config's own reader to interpret."""
    return dict(key_and_value(text, "--set", "fleet.vehicles=8") for text in settings or ())


def key_and_value(text: str, flag: str, example: str) -> tuple[str, str]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"{flag} {text}: give a key and a value, as in {flag} {example}.")
    return key, value


@contextmanager
def running(
    out: Path | None, overwrite: bool, seed: int, time_limit: float | None, quiet: bool
) -> Iterator[dict[str, Any]]:
    """Show a command's progress, and give the arguments that all solving functions take."""
    with progress_display(quiet) as progress:
        timed = {"time_limit": time_left(time_limit), "progress": progress}
        yield {"out": out, "overwrite": overwrite, "seed": seed, **timed}
