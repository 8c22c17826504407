"""Draw the page of `route` and `promise`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from planner.io.pages.look import PLAIN, Look
from planner.io.pages.render import render
from planner.io.pages.route_view import route_view
from planner.jobs.day.page.answers import promises_answer, routes_answer
from planner.jobs.day.page.table_tours import Row, places, table_tours
from planner.model.control import Deadline
from planner.model.cut_short import warn_cut_short

if TYPE_CHECKING:
    import pandas as pd

_DRAWING = 7.0
"""Drawing the tours takes about this many times as long as laying them out."""
_ALWAYS_DRAWN = 0.5
"""Drawing may run this many seconds past the deadline."""


def routes_page(
    routes: "pd.DataFrame",
    summary: Mapping[str, Any],
    *,
    unserved: "pd.DataFrame | None" = None,
    promises: "pd.DataFrame | None" = None,
    changes: "pd.DataFrame | None" = None,
    deadline: Deadline | None = None,
    look: Look = PLAIN,
) -> str:
    """Show routes.csv, unserved.csv and promises.csv. Drawings are left out if time is short."""
    watch = Deadline()
    missed, promised = _rows(unserved), _rows(promises)
    returns = {tour["vehicle"]: tour.get("return") for tour in summary.get("tours", ())}
    geographic = "lat" in routes
    view = route_view(
        table_tours(_rows(routes), promised, returns),
        geographic,
        unserved=places(missed),
        clock=summary.get("clock_times", True),
        look=look,
    )
    content = {"summary": summary, "notes": summary.get("notes", ()), "view": view}
    if summary.get("command") == "promise":
        return render(
            __name__, "promises.html", answer=promises_answer(promised, summary), **content
        )
    answer = routes_answer(view, summary, geographic, look)
    drawn = not deadline or _DRAWING * watch.elapsed < deadline.remaining + _ALWAYS_DRAWN
    if not drawn:
        warn_cut_short(
            "report",
            "There was no time to draw the routes, so the report leaves them out. routes.csv has "
            "them all. Raise --time-limit to see them drawn.",
        )
    return render(
        __name__,
        "routes.html",
        answer=answer,
        missed=missed,
        changes=_rows(changes),
        drawn=drawn,
        **content,
    )


def _rows(table: "pd.DataFrame | None") -> list[Row]:
    if table is None:
        return []
    columns = [table[name].tolist() for name in table]  # Several times as quick as `to_dict`.
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]
