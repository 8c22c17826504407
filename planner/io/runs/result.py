"""A command returns a run's summary, its tables and its report."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from planner.io.runs.run_folder import read_summary
from planner.io.runs.run_tables import table_frame
from planner.io.schedules.zone_files import POSTCODES, ZONES
from planner.io.tables.decoding import read_text

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Run:
    """A run holds the folder that a command wrote, and the content of its summary.json.

    Each table is a new DataFrame with the columns of its file, or None if the run has none.
    """

    folder: Path | Any
    """The folder is None with `write=False`. Its type hides that, to spare callers a check."""
    summary: dict[str, Any]
    _files: Mapping[str, str | bytes] | None = field(default=None, repr=False, compare=False)

    @property
    def schedule(self) -> pd.DataFrame | None:
        table = self._table("schedule.csv")
        if table is not None:
            # Designed zones go with it, for the functions that take it as their schedule.
            texts = {name: output_text(self, name) for name in (ZONES, POSTCODES)}
            table.attrs = {name: text for name, text in texts.items() if text}
        return table

    @property
    def caps(self) -> pd.DataFrame | None:
        return self._table("caps.csv")

    @property
    def roster(self) -> pd.DataFrame | None:
        return self._table("roster.csv")

    @property
    def dates(self) -> pd.DataFrame | None:
        return self._table("dates.csv")

    @property
    def forecast(self) -> pd.DataFrame | None:
        return self._table("forecast.csv")

    @property
    def backtest(self) -> pd.DataFrame | None:
        return self._table("backtest.csv")

    @property
    def routes(self) -> pd.DataFrame | None:
        return self._table("routes.csv")

    @property
    def unserved(self) -> pd.DataFrame | None:
        return self._table("unserved.csv")

    @property
    def changes(self) -> pd.DataFrame | None:
        return self._table("changes.csv")

    @property
    def promises(self) -> pd.DataFrame | None:
        return self._table("promises.csv")

    @property
    def comparison(self) -> pd.DataFrame | None:
        return self._table("comparison.csv")

    def _table(self, name: str) -> pd.DataFrame | None:
        text = output_text(self, name)
        return None if text is None else table_frame(text, Path(self.folder or "", name))

    def _repr_html_(self) -> str | None:
        """Show the report in a sandbox, so that its styles and script leave the notebook alone."""
        page = output_text(self, "report.html")
        if page is None:
            return None
        return (
            f'<iframe title="Report" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
            'style="width: 100%; height: 48rem; border: 0"></iframe>'
        )


def output_text(run: Run, name: str) -> str | None:
    """Read one of the run's own files. Its folder may also hold those of another command."""
    if run._files is not None:
        content = run._files.get(name)
        return content.decode() if isinstance(content, bytes) else content
    if run.folder is None or name not in run.summary.get("outputs", [name]):
        return None
    path = Path(run.folder, name)
    return read_text(path) if path.is_file() else None


def open_run(folder: PathLike) -> Run:
    """Open the `Run` in a folder that a command wrote. Its tables are read on demand."""
    return Run(Path(folder), read_summary(Path(folder)))
