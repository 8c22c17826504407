"""A command shows results on standard output, and all else on standard error."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from planner.model.control import Progress, no_progress

# Names come from users' files, and must not be able to steer the terminal.
_CONTROLS = {code: "?" for code in (*range(32), *range(127, 160)) if chr(code) not in "\n\t"}


def say(text: str = "", *, error: bool = False) -> None:
    """Print plain text, even where the locale cannot spell it, as under cron."""
    stream = sys.stderr if error else sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    safe = text.translate(_CONTROLS).encode(encoding, "backslashreplace").decode(encoding)
    print(safe, file=stream, flush=True)


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns that are never cut or wrapped, so that they can be searched."""
    from rich.cells import cell_len

    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, strict=True)
        say("  ".join(cell + " " * (width - cell_len(cell)) for cell, width in cells).rstrip())


class _Messages(logging.Handler):
    """Say each thing once: `compare` reads the same orders for every variant."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        text = ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        if text not in self._said:
            self._said.add(text)
            say(text, error=True)


@contextmanager
def messages(quiet: bool) -> Iterator[None]:
    """Show the planner's warnings, and its notes unless `quiet`."""
    logger, handler = logging.getLogger("planner"), _Messages()
    level = logger.level
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def progress_display(quiet: bool) -> Iterator[Progress]:
    """Show a bar on a terminal, and a few plain lines anywhere else."""
    if quiet:
        yield no_progress
    elif sys.stderr.isatty():
        with _bar() as progress:
            yield progress
    else:
        yield _Lines()


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True, markup=False, highlight=False),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task("Reading", total=1.0)
        yield lambda stage, done: bar.update(task, description=stage, completed=done)


class _Lines:
    """Print a line for each of the first few stages, and one for each fifth of the job."""

    _STAGES = 6

    def __init__(self) -> None:
        self._stages: set[str] = set()
        self._fifth = 0
        self._start = time.monotonic()

    def __call__(self, stage: str, done: float) -> None:
        seconds, fifth = time.monotonic() - self._start, min(int(done * 5), 4)
        new = stage not in self._stages and len(self._stages) < self._STAGES
        if new or (fifth > self._fifth and seconds > 5):
            self._stages.add(stage)
            self._fifth = max(self._fifth, fifth)
            say(f"{stage} ({done:.0%}, {seconds:.0f} s)", error=True)
