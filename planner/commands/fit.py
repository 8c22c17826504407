"""`planner fit`: learn driving and service times from driven legs."""

from collections.abc import Mapping

import numpy as np

from planner.files.tables import TablesLike, table_source
from planner.files.trips.driven_legs import read_driven_legs
from planner.files.trips.travel_model import NAME, travel_model_json
from planner.model.control import Deadline, Progress, no_progress
from planner.model.promise import Policy
from planner.report.fit_page import fit_page
from planner.runs.fit_results import held_out_figures, hour_figures, service_figures
from planner.runs.result import Run
from planner.runs.run import PathLike, check_effort, start_run
from planner.travel.fitting import fit_hours, fit_model


def fit_travel(
    legs: TablesLike,
    *,
    columns: Mapping[str, str] | None = None,
    coverage: float = 0.9,
    write: bool = True,
    out: PathLike | None = None,
    overwrite: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Fit a travel model to driven legs, and write it as travel.json.

    A first fit leaves out the latest dates, on which windows of that `coverage` are then tried.
    The model that is written has learnt from every leg. `columns` gives the table's own headers,
    as in `{"from_lat": "Start Lat", "seconds": "Elapsed"}`.
    """
    check_effort(None, time_limit)
    deadline, policy = Deadline(time_limit), Policy(coverage=coverage)
    with start_run(
        "fit", out, write=write, writes=(NAME, "report.html"), seed=seed, overwrite=overwrite
    ) as run:
        source = table_source(legs, "legs")
        driven, skipped = read_driven_legs(source, columns)
        run.record_inputs(source)
        progress("Fitting", 0.1)
        hours = fit_hours(driven)
        model = fit_model(driven, seed=seed, deadline=deadline.share(0.4), hours=hours)
        progress("Trying the fit on the latest legs", 0.5)
        held_out = held_out_figures(driven, policy.coverage, seed, deadline)
        summary = {
            "legs": len(driven),
            "trips": len(np.unique(driven.trip)),
            "skipped": skipped,
            "lines": len(model.mixture.weight),
            "recurring_legs": len(model.history),
            "trip_spread": round(float(model.factor.std()), 4),
            "service": service_figures(driven, model),
            **hour_figures(hours, model),
            "held_out": held_out,
        }
        page = fit_page(summary, run.warnings)
        return run.finish({NAME: travel_model_json(model, held_out), "report.html": page}, summary)
