"""Forecast the orders of the coming weeks."""

import datetime as dt
import logging
from collections.abc import Mapping

from planner.io.config.load import ConfigLike, config_yaml, load_config
from planner.io.history.reading import configured_history, place_files
from planner.io.notes import kept_notes
from planner.io.runs.result import PathLike, Run
from planner.io.runs.run import start_run
from planner.io.tables.writer import csv_text
from planner.jobs.forecast.pages import forecast_page
from planner.jobs.week.page.forecast_view import forecast_view
from planner.jobs.week.problem.outlook import outlook_of
from planner.model.errors import InputError

MAX_WEEKS = 156


def forecast_orders(
    config: ConfigLike,
    *,
    weeks: int = 4,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    overrides: Mapping[str, object] | None = None,
) -> Run:
    """Forecast so many weeks after the history or `demand.until`, as forecast.csv and a report."""
    check_weeks(weeks)
    writes = ("forecast.csv", "report.html")
    with start_run("forecast", out, write=write, writes=writes, overwrite=overwrite) as run:
        with kept_notes() as notes:
            stated = load_config(config, overrides)
            settings, block = stated.order_settings, stated.demand
            if block.grid:
                raise InputError(f"{stated.path}: demand.grid has no history. Give demand.orders.")
            outlook = outlook_of(settings, configured_history(settings), stated.dates)
            if block.weekly:
                logging.getLogger("planner").warning(
                    f"demand.weekly is {block.weekly:,.0f}, so plans do not use this forecast. "
                    "Remove it to let them."
                )
        run.record_inputs(stated.file, block.orders, *place_files(settings))
        mondays = [outlook.next_week + dt.timedelta(weeks=week) for week in range(weeks)]
        view = forecast_view(outlook, mondays, block.scale or 1.0)
        rows = [
            {"week": str(each.monday)}
            | {name: round(getattr(each, name), 1) for name in ("orders", "low", "high")}
            for each in view.coming
        ]
        facts = outlook.facts(mondays[0])
        files = {
            "forecast.csv": csv_text({name: [row[name] for row in rows] for name in rows[0]}),
            "report.html": forecast_page(view, facts, stated.dates, notes),
        }
        summary = {"weeks": rows, "forecast": facts, "config": config_yaml(stated), "notes": notes}
        return run.finish(files, summary)


def check_weeks(weeks: int) -> None:
    if not 1 <= weeks <= MAX_WEEKS:
        raise InputError(f"--weeks is {weeks}. Give a number from 1 to {MAX_WEEKS}.")
