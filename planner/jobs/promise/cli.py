"""`planner promise`, `update` and `fit` read their flags and print their results."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say, say_table
from planner.model.clock import hhmm_outwards

_METHOD = "coverage, optimal, uniform, fixed or robust."
_LAW = "A leg's law: normal (the default), lognormal, weibull, gamma, triangular or samples."
_ARRIVALS = "How legs are summed: auto, normal, convolution, hybrid or sampling."


def _number(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def promise(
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
    from planner.jobs.promise.promise import promise_windows

    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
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
            **shared,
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


def update(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The folder of a promise run.")],
    progress: Annotated[
        Path, typer.Argument(metavar="PROGRESS", help="The stops done: vehicle, order_id, done.")
    ],
    now: Annotated[str, typer.Option(metavar="TIME", help="The time now, such as 10:15.")],
    notice: Annotated[
        float,
        typer.Option(metavar="MINUTES", help="Tell a customer once the new start is this near."),
    ] = 30,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    quiet: flags.Quiet = False,
) -> None:
    """Say who gets a new window now.

    Each customer gets one update at most: RUN keeps a log of those who have been told.
    """
    from planner.jobs.promise.update import update_windows

    result = update_windows(run, progress, now=now, notice=notice, out=out, overwrite=overwrite)
    updates = result.summary["updates"]
    if updates:
        say_table(
            ("vehicle", "order_id", "start", "end", "on_time", "changed"),
            (
                (
                    update["vehicle"],
                    update["order_id"],
                    *hhmm_outwards(update["start"], update["end"]),
                    f"{update['on_time']:.0%}",
                    "yes" if update["changed"] else "no",
                )
                for update in updates
            ),
        )
        if assumption := result.summary["service_assumption"]:
            say(assumption)
    else:
        say("Nobody is due an update.")
    say(f"Wrote {result.folder / 'updates.csv'}")


def fit(
    legs: Annotated[Path, typer.Argument(metavar="LEGS", help="The table of driven legs.")],
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=HEADER",
            help="A column's header in LEGS, as in seconds=Elapsed. May be repeated.",
        ),
    ] = None,
    coverage: Annotated[
        float, typer.Option(metavar="SHARE", help="The coverage to try on the latest dates.")
    ] = 0.9,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    quiet: flags.Quiet = False,
) -> None:
    """Learn travel times from driven legs.

    LEGS has minutes, from_lat, from_lon, to_lat and to_lon, and at best also trip and date.
    The time at stops is learnt from service, or else from each leg's depart.
    With depart, traffic by hour is learnt too.
    """
    from planner.jobs.promise.fit import fit_travel

    columns = dict(flags.key_and_value(x, "--column", "minutes=Drive") for x in column or ())
    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
        run = fit_travel(legs, columns=columns, coverage=coverage, **shared)
    summary = run.summary
    say(f"Learnt from {summary['legs']:,} legs in {summary['trips']:,} trips.")
    say(f"Legs with a history of their own: {summary['recurring_legs']:,}.")
    say(f"Whole trips run fast or slow by {summary['trip_spread']:.1%} (one deviation).")
    if summary["by_hour"]:
        quickest, *_, slowest = sorted(summary["hours"], key=lambda row: row["factor"])
        say(
            f"By the hour, driving takes from {quickest['factor']:.2f} times the mean "
            f"({quickest['from']}) to {slowest['factor']:.2f} ({slowest['from']})."
        )
    if service := summary["service"]:
        usual = "plan" if service["against_plan"] else "mean"
        say(
            f"Stops take {service['mean']:.1f} minutes on average, and stray from their {usual} "
            f"by {service['spread']:.0%} (one deviation)."
        )
    else:
        say(
            "The legs do not show the time at stops, so the model and its test are of driving "
            "alone. To learn it, add a service column, or trip and depart."
        )
    if held := summary["held_out"]:
        which = f"trips from {held['from']} on" if held["from"] else "of the last trips"
        say(
            f"On {held['trips']:,} {which}, held out, {held['aim']:.0%} windows held "
            f"{held['coverage']:.1%} of arrivals and {held['last_stop_coverage']:.1%} at the last "
            f"stop, at a mean width of {held['mean_width']:.1f} minutes."
        )
    if wider := summary["correction"]:
        say(
            f"After those misses, the model's windows are {wider['first_stops']:.2f} times as wide "
            f"at the first stops, and {wider['last_stops']:.2f} times at the last."
        )
    say(f"Wrote {run.folder / 'travel.json'} and {run.folder / 'report.html'}")
