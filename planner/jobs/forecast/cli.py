"""`planner forecast` and `backtest` read their flags and print their results."""

from pathlib import Path
from typing import Annotated

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say, say_table
from planner.jobs.week.display import interval, show_outputs


def forecast(
    config: flags.ConfigFile,
    weeks: Annotated[int, typer.Option(metavar="N", help="The weeks to forecast.")] = 4,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Forecast the orders of the weeks after the history."""
    from planner.jobs.forecast.forecast import forecast_orders

    run = forecast_orders(
        config, weeks=weeks, out=out, overwrite=overwrite, overrides=flags.overrides(settings)
    )
    rows = [
        (row["week"], f"{row['orders']:,.0f}", f"{row['low']:,.0f} to {row['high']:,.0f}")
        for row in run.summary["weeks"]
    ]
    say_table(["Week of", "Orders", "90% range"], rows)
    facts = run.summary["forecast"]
    say(f"\nThis is {facts['model']}, from {facts['history_weeks']} week(s).")
    if past := facts["earlier"]:
        say(
            f"One week ahead, the last {past['weeks']} forecast(s) missed by {past['error']:.1%} "
            f"on average, and {past['in_range']} fell in their range."
        )
    show_outputs(run)


def backtest(
    config: flags.ConfigFile,
    weeks: Annotated[int, typer.Option(metavar="N", help="The last whole weeks to plan.")] = 12,
    previous: Annotated[
        Path | None,
        typer.Option("--from", metavar="SCHEDULE", help="Start from this, and score it unchanged."),
    ] = None,
    max_changes: Annotated[
        int | None, typer.Option(metavar="N", help="Change at most this many zones a week.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the weeks that are done in --out.")
    ] = False,
    cluster: flags.Cluster = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Plan past weeks with what was known then, and show what came."""
    from planner.jobs.forecast.backtest import backtest_plans

    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
        run = backtest_plans(
            config,
            weeks=weeks,
            previous=previous,
            max_changes=max_changes,
            resume=resume,
            cluster=cluster,
            jobs=jobs,
            overrides=flags.overrides(settings),
            **shared,
        )
    rows = run.summary["weeks"]
    names = [*list(rows[0])[1:8], *(["unchanged_cost"] if "unchanged_cost" in rows[0] else [])]
    cells = [[row["week"], *(_number(row[name], name) for name in names)] for row in rows]
    say_table(["Week of", *(name.capitalize().replace("_", " ") for name in names)], cells)
    say()
    for name in ("orders", "cost", "unserved"):
        if own := run.summary[name]:
            bias = f" ({own['bias']:+.1%})" if "bias" in own and name != "unserved" else ""
            stated, came = _number(own["stated"], name), _number(own["came"], name)
            say(f"{name.capitalize():<10}{stated} a week were stated{bias}, and {came} came")
    if saves := run.summary["replanning_saves"]:
        say(f"Re-planning saved {interval(saves)} a week against the timetable left unchanged.")
    show_outputs(run)


def _number(value: float | None, name: str) -> str:
    return "-" if value is None else f"{value:,.{int('unserved' in name)}f}"
