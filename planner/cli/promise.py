"""`planner promise`."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from planner.cli import flags
from planner.cli.display import progress_display, say, say_table
from planner.cli.process import time_left

_METHOD = "coverage, optimal, uniform, fixed or robust."
_LAW = "Of a leg: normal (the default), lognormal, weibull, gamma, triangular or samples."
_ARRIVALS = "How legs are summed: auto, normal, convolution, hybrid or sampling."


def _number(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def command(
    routes: Annotated[
        Path, typer.Argument(metavar="ROUTES", help="A routes.csv, or a plain table of legs.")
    ],
    method: Annotated[str, typer.Option(metavar="NAME", help=_METHOD)] = "coverage",
    coverage: Annotated[
        float | None, _number("SHARE", "The chance that a window is kept. Default: 0.9.")
    ] = None,
    late_weight: Annotated[
        float | None, _number("SHARE", "The weight of late against early. Default: 0.5.")
    ] = None,
    width_cost: Annotated[
        float | None, _number("COST", "For optimal and uniform: width's weight. Default: 0.1.")
    ] = None,
    width_power: Annotated[
        float | None, _number("POWER", "For optimal and uniform: width's power. Default: 1.")
    ] = None,
    width: Annotated[
        float | None, _number("MINUTES", "For fixed and robust, where a row gives no width.")
    ] = None,
    round: Annotated[float, _number("MINUTES", "Round windows outwards; 0 for none.")] = 5,
    depart: Annotated[
        str | None, typer.Option(metavar="TIME", help="When all leave. Default: each depot row.")
    ] = None,
    law: Annotated[str | None, typer.Option(metavar="NAME", help=_LAW)] = None,
    arrivals: Annotated[str, typer.Option(metavar="NAME", help=_ARRIVALS)] = "auto",
    travel_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The travel.json of `planner fit`.")
    ] = None,
    spread: Annotated[
        float | None, _number("SHARE", "A leg's deviation where none is given. Default: 0.25.")
    ] = None,
    trip_spread: Annotated[
        float | None, _number("SHARE", "The deviation of a factor shared by a trip's legs.")
    ] = None,
    service_spread: Annotated[
        float | None, _number("SHARE", "A service time's deviation where none is given.")
    ] = None,
    simulate: Annotated[
        int, _number("DAYS", "Compare these windows with updated ones, on simulated days.")
    ] = 0,
    notice: Annotated[float, _number("MINUTES", "The notice of the simulated updates.")] = 30,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    quiet: flags.Quiet = False,
) -> None:
    """Give each stop of given routes a narrow window.

    ROUTES has vehicle and order_id in visiting order, and leg_mean: the minutes of driving to
    each stop. It may add leg_sd, leg_min, leg_max, service, service_sd, earliest, latest
    and width.
    """
    from planner.commands.promise import promise_windows

    with progress_display(quiet) as progress:
        run = promise_windows(
            routes,
            method=cast(Any, method.lower()),
            coverage=coverage,
            late_weight=late_weight,
            width_cost=width_cost,
            width_power=width_power,
            width=width,
            round=round,
            depart=depart,
            law=cast(Any, law and law.lower()),
            arrivals=cast(Any, arrivals.lower()),
            travel_model=travel_model,
            spread=spread,
            trip_spread=trip_spread,
            service_spread=service_spread,
            simulate=simulate,
            notice=notice,
            out=out,
            overwrite=overwrite,
            seed=seed,
            time_limit=time_left(time_limit),
            progress=progress,
        )
    summary = run.summary
    say(f"Promised {summary['customers']:,} customer(s) on {summary['vehicles']:,} route(s).")
    rows = {"promised": summary} if summary["customers"] else {}
    if simulation := summary.get("simulation"):
        rows |= {f"simulated, {kind}": simulation[kind] for kind in ("static", "updated")}
    if rows:
        header = ("windows", "mean width", "on time", "minutes early", "minutes late")
        say_table(header, (_figures(name, row) for name, row in rows.items()))
    say(f"Wrote {run.folder / 'promises.csv'} and report.html")


def _figures(name: str, row: dict[str, Any]) -> tuple[str, ...]:
    early, late = (f"{row[f'expected_{side}']:.2f}" for side in ("early", "late"))
    return name, f"{row['mean_width']:.1f} min", f"{row['on_time']:.1%}", early, late
