"""A schedule and its figures, on screen."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from planner.cli.display import say, say_table

if TYPE_CHECKING:
    from planner.commands.run import Run

Summary = Mapping[str, Any]

_TIMETABLE_ZONES = 100


def interval(estimate: Mapping[str, float], *, signed: bool = False) -> str:
    size = max(abs(estimate["low"]), abs(estimate["high"]))
    style = f"{'+' if signed else ''}z,.{0 if size >= 1000 else 1 if size >= 100 else 2}f"
    mean, low, high = (format(estimate[key], style) for key in ("mean", "low", "high"))
    return f"{mean} ({low} to {high})"


def show_plan(make: Callable[[], "Run"]) -> "Run":
    """Make a plan and show it, also one that was stopped half-way."""
    from planner.commands.plan import Interrupted

    try:
        run = make()
    except Interrupted as stop:
        _show_timetable(stop.run)
        say("\nPartial: this is the best schedule so far, and it has not been scored.")
        if stop.run.summary["command"] == "plan":
            say(f"To go on, run the same command with --resume --out {stop.run.folder}")
        show_outputs(stop.run)
        raise
    _show_timetable(run)
    say()
    show_figures(run.summary)
    _show_gap(run.summary)
    if run.summary.get("replan"):
        _show_changes(run.summary["replan"])
    show_outputs(run)
    return run


def show_figures(summary: Summary) -> None:
    scored = summary["evaluation"]
    kind = "real" if summary.get("replay") else "fresh sampled"
    say(f"A week, with 95% intervals, over {scored['weeks']:,} {kind} weeks:")
    say(f"  Orders        {summary['orders']['mean']:,.1f}")
    say(f"  Unserved      {interval(summary['unserved'])}")
    say(f"  Distance      {interval(summary['distance'])}{' km' if summary['geographic'] else ''}")
    say(f"  Cost          {interval(summary['cost'])}")
    if summary["first_choice_share"] is not None:
        say(f"  First choice  {summary['first_choice_share']:.0%} are offered the day they prefer")
    say(f"  Routing       {routing_effort(scored)}")


def routing_effort(scored: Summary) -> str:
    caution = "" if scored["settled"] else "; more might lower the figures"
    return f"{scored['routing_rounds']:,} rounds a day{caution}"


def show_outputs(run: "Run") -> None:
    say(f"\nIn {run.folder}: {', '.join([*run.summary['outputs'], 'summary.json'])}")


def _show_timetable(run: "Run") -> None:
    from planner.files.schedule_file import read_schedule

    days = run.summary["days"]
    zones = list(read_schedule(run.folder / "schedule.csv").windows.items())
    rows = []
    for zone, windows in zones[:_TIMETABLE_ZONES]:
        hours = {window.day: window.hours for window in windows}
        rows.append([zone, *(hours.get(day, "-") for day in days)])
    say_table(["Zone", *days], rows)
    if len(zones) > len(rows):
        say(f"and {len(zones) - len(rows):,} more zones, in schedule.csv")


def _show_gap(summary: Summary) -> None:
    if gap := summary["gap"]:
        kind = "a statistical bound" if gap["kind"] == "bound" else "an estimate, not a bound"
        say(f"  Gap to best   {interval(gap)} in cost: {kind}")
    for number, replication in enumerate(summary["replications"], 1):
        cost, bound = replication["own_cost"], replication["bound"]
        if cost is not None and bound is not None:
            gap = max(0.0, cost - bound) / abs(cost) if cost else 0.0
            say(f"  Sample {number:<6} cost {cost:,.2f}, proven bound {bound:,.2f}, gap {gap:.2%}")


def _show_changes(replan: Summary) -> None:
    say()
    if replan["kept_previous"]:
        mended = ", except where it broke a rule" if replan["changes"] else ""
        say(f"No change showed a gain, so the old schedule is kept{mended}.")
    if changes := replan["changes"]:
        rows = [(c["zone"], ", ".join(c["before"]), ", ".join(c["after"])) for c in changes]
        say_table(["Changed zone", "Was", "Is"], rows)
    for key, label in (("new_zones", "New zones"), ("gone_zones", "Zones that have gone")):
        if replan[key]:
            say(f"{label}: {', '.join(replan[key])}")
    if replan["gain"] and not replan["kept_previous"]:
        say("\nSaved a week against the old schedule, on the same weeks:")
        for name, estimate in replan["gain"].items():
            say(f"  {name.capitalize():<14}{interval(estimate)}")
