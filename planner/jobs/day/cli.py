"""`planner route` reads its flags, routes the day and prints the tours."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say, say_table
from planner.jobs.day.risk import flags as risk_flags
from planner.jobs.day.risk.display import show_risk


def route(
    orders: Annotated[
        list[Path],
        typer.Argument(
            metavar="ORDERS...",
            help="A day's orders, as files, a folder or a glob; or a VRPLIB or Solomon file.",
        ),
    ],
    config: Annotated[
        Path | None,
        typer.Option("--config", metavar="CONFIG", help="The depot, fleet and travel, for orders."),
    ] = None,
    schedule: Annotated[
        Path | None,
        typer.Option("--schedule", metavar="SCHEDULE", help="Keep to these zone windows."),
    ] = None,
    day: Annotated[
        str | None,
        typer.Option(
            "--day", metavar="DAY", help="Such as Tue. Default: that of the orders' date."
        ),
    ] = None,
    date: Annotated[
        str | None,
        typer.Option("--date", metavar="YYYY-MM-DD", help="Take only the orders of this date."),
    ] = None,
    previous: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="RUN", help="Fit the orders into this route or promise run's routes."
        ),
    ] = None,
    rounding: Annotated[
        str | None,
        typer.Option(
            "--round",
            metavar="RULE",
            help="An instance's arcs: dimacs (cut to one decimal), nearest, or none (the default).",
        ),
    ] = None,
    risk: risk_flags.Risk = None,
    budget: risk_flags.Budget = None,
    max_cost: risk_flags.MaxCost = None,
    samples: risk_flags.Samples = None,
    test_samples: risk_flags.TestSamples = None,
    travel_model: risk_flags.TravelModel = None,
    spread: risk_flags.Spread = None,
    trip_spread: risk_flags.TripSpread = None,
    law: risk_flags.Law = None,
    training: risk_flags.Training = None,
    width: risk_flags.Width = None,
    service_level: risk_flags.ServiceLevel = None,
    radius: risk_flags.Radius = None,
    norm: risk_flags.Norm = None,
    per_customer: risk_flags.PerCustomer = None,
    exact: risk_flags.Exact = False,
    sweep_budget: risk_flags.SweepBudget = None,
    sweep_width: risk_flags.SweepWidth = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Route one day's orders, or a VRPLIB or Solomon file."""
    from planner.jobs.day.page.answers import balance_sentence
    from planner.jobs.day.route import route_day

    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
        run = route_day(
            orders,
            config=config,
            schedule=schedule,
            day=day,
            date=date,
            previous=previous,
            rounding=rounding,
            risk=risk,
            budget=budget,
            max_cost=max_cost,
            samples=samples,
            test_samples=test_samples,
            travel_model=travel_model,
            spread=spread,
            trip_spread=trip_spread,
            law=law,
            training=training,
            width=width,
            service_level=service_level,
            radius=risk_flags.radius(radius),
            norm=norm,
            per_customer=per_customer,
            exact=exact,
            sweep_budget=risk_flags.numbers("--sweep-budget", sweep_budget),
            sweep_width=risk_flags.numbers("--sweep-width", sweep_width),
            jobs=jobs,
            overrides=flags.overrides(settings),
            **shared,
        )
    _show(run.summary)
    if (changes := run.summary.get("changes")) is not None:
        say(f"Changes: {', '.join(f'{n} {name}' for name, n in changes.items()) or 'none'}.")
    if even := run.summary.get("balance"):
        say(balance_sentence(even))
    if "risk" in run.summary:
        show_risk(run.summary["risk"])
    if not run.summary["settled"]:
        say("NOT SETTLED: a longer --time-limit would probably find better routes.")
    say(f"Wrote {', '.join(run.summary['outputs'])} to {run.folder}")


def _show(summary: Mapping[str, Any]) -> None:
    def time(value: str | float) -> str:
        return value[:5] if isinstance(value, str) else f"{value:.1f}"

    rows = [
        (
            *(tour["vehicle"], tour["stops"], time(tour["departure"]), time(tour["return"])),
            *(f"{tour['distance']:,.1f}", f"{tour['wait']:.0f}", f"{tour['load']:g}"),
        )
        for tour in summary["tours"]
    ]
    if rows:
        say_table(("Vehicle", "Stops", "Leaves", "Back", "Distance", "Waits", "Load"), rows)
        say()
    distance = f"{summary['distance']:,.1f} {summary['distance_unit'] or ''}".strip()
    say(
        f"{summary['day'] + ': ' if summary['day'] else ''}"
        f"{summary['served']} of {summary['orders']} orders served, "
        f"by {summary['vehicles_used']} of {summary['vehicles']} vehicles. Distance: {distance}."
    )
