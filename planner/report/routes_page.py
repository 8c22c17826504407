"""The page of `route` and `promise`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from planner.report.page import render
from planner.report.promises_answer import promises_answer
from planner.report.route_view import route_view
from planner.report.routes_answer import routes_answer
from planner.report.table_tours import Row, places, table_tours

if TYPE_CHECKING:
    import pandas as pd


def routes_page(
    routes: "pd.DataFrame",
    summary: Mapping[str, Any],
    *,
    unserved: "pd.DataFrame | None" = None,
    promises: "pd.DataFrame | None" = None,
) -> str:
    """The tables are those of routes.csv, unserved.csv and promises.csv."""
    missed, promised = _rows(unserved), _rows(promises)
    returns = {tour["vehicle"]: tour.get("return") for tour in summary.get("tours", ())}
    geographic = "lat" in routes
    view = route_view(
        table_tours(_rows(routes), promised, returns),
        geographic,
        unserved=places(missed),
        clock=summary.get("clock_times", True),
    )
    content = {"summary": summary, "notes": summary.get("notes", ()), "view": view}
    if summary.get("command") == "promise":
        return render("promises.html", answer=promises_answer(promised, summary), **content)
    answer = routes_answer(view, summary, geographic)
    return render("routes.html", answer=answer, missed=missed, **content)


def _rows(table: "pd.DataFrame | None") -> list[Row]:
    return [] if table is None else table.to_dict("records")
