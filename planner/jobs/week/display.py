"""Print a schedule and its figures."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from planner.io.terminal.display import say, say_table
from planner.model.booking_system import BOOKING_SYSTEMS, BookingSystem

if TYPE_CHECKING:
    from planner.io.runs.run import Run

Summary = Mapping[str, Any]

_TIMETABLE_ZONES = 100


def interval(estimate: Mapping[str, float], *, signed: bool = False, vague: bool = False) -> str:
    """Give a mean with its interval, or alone if the run's intervals are too `vague` to use."""
    size = max(abs(estimate["low"]), abs(estimate["high"]))
    style = f"{'+' if signed else ''}z,.{0 if size >= 1000 else 1 if size >= 100 else 2}f"
    mean, low, high = (format(estimate[key], style) for key in ("mean", "low", "high"))
    return mean if vague else f"{mean} ({low} to {high})"


def show_plan(make: Callable[[], "Run"]) -> "Run":
    """Make a plan and show it, also one that was stopped half-way."""
    from planner.jobs.week.planning import Interrupted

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
    if run.summary.get("week"):
        _show_week(run.summary["week"])
    show_figures(run.summary)
    _show_gap(run.summary)
    show_roster(run.summary)
    if run.summary.get("replan"):
        _show_changes(run.summary["replan"], _is_vague(run.summary))
    show_outputs(run)
    return run


def show_figures(summary: Summary) -> None:
    scored = summary["evaluation"]
    if scored.get("withheld"):
        say(f"Unserved orders, distance and cost are withheld: {lack_of_time(scored)}")
        return
    kind = "real" if summary.get("replay") else "fresh sampled"
    shown = partial(interval, vague=_is_vague(summary))
    promise = "" if _is_vague(summary) else " with its 95% interval,"
    which = "That week" if summary.get("week") else "The mean week"
    say(f"{which},{promise} over {scored['weeks']:,} {kind} weeks:")
    unit = " km" if summary["geographic"] else ""
    limited = summary.get("caps") or summary.get("live")
    means = {
        "orders": f"{summary['orders']['mean']:,.1f}",
        "unserved": shown(summary["unserved"]),
        **{name: shown(summary[name]) for name in ("turned_away", "lost") if limited},
        "distance": shown(summary["distance"]) + unit,
        "cost": shown(summary["cost"]),
    }
    width = max(map(len, means.values()))
    for name, mean in means.items():
        label = name.capitalize().replace("_", " ")
        say(f"  {label:<14}{mean:<{width}}   {_week_range(summary, name)}".rstrip())
    if summary.get("vehicle_cost") and summary["vehicle_cost"]["mean"]:
        say(f"  Vehicles      {shown(summary['vehicle_cost'])} of that cost is for the vehicles")
    if summary.get("late"):
        overrun = f"{summary['overrun_share']:.1%} of tours overrun their shift"
        say(f"  In traffic    {shown(summary['late'])} orders are late, and {overrun}")
    if summary.get("left") and summary["left"]["mean"]:
        say(f"  Left          {shown(summary['left'])} see no window that suits them")
    if summary.get("wait_days"):
        say(f"  Wait          {shown(summary['wait_days'])} days from order to delivery")
    if summary["first_choice_share"] is not None:
        say(f"  First choice  {summary['first_choice_share']:.0%} are offered the day they prefer")
    _show_caps(summary.get("caps", ()), BOOKING_SYSTEMS.get(summary.get("booking_system", "")))
    live = "as for live bookings" if summary.get("live") else None
    say(f"  Routing       {live or routing_effort(scored)}")


def lack_of_time(scored: Summary) -> str:
    enough = scored.get("enough_time_limit")
    cure = f" They need --time-limit {enough}." if enough else ""
    return f"there was no time to route well.{cure}"


def _is_vague(summary: Summary) -> bool:
    return bool(summary["evaluation"].get("vague"))


def _show_caps(caps: Sequence[Summary], system: BookingSystem | None) -> None:
    parts = [f"{cap['day']} {cap['cap']}" for cap in caps if cap["zone"] is None]
    if windows := [cap["cap"] for cap in caps if cap["zone"] is not None]:
        parts.append(f"{min(windows)} to {max(windows)} a window")
    if parts:
        counting = f", as {system.title} counts them" if system else ""
        say(f"  Caps          {', '.join(parts)}{counting}")


def _week_range(summary: Summary, name: str) -> str:
    weeks = summary.get("week_range", {}).get(name, {"share": 0})
    which = "9 weeks in 10" if weeks["share"] >= 0.9 else "these weeks"
    return f"{which}: {weeks['low']:,.0f} to {weeks['high']:,.0f}" if weeks["share"] else ""


def routing_effort(scored: Summary) -> str:
    rounds = f"{scored['routing_rounds']:,} rounds a day"
    if brief := scored.get("brief_rounds"):
        careful = f"{scored['careful_days']} days at {scored['routing_rounds']:,}"
        rounds = f"{brief:,} rounds a day, corrected from {careful}"
    return f"{rounds}, {'' if scored['settled'] else 'not '}settled"


def show_outputs(run: "Run") -> None:
    say(f"\nIn {run.folder}: {', '.join([*run.summary['outputs'], 'summary.json'])}")


def _show_timetable(run: "Run") -> None:
    from planner.io.schedules.by_day import windows_by_day
    from planner.io.schedules.schedule_file import read_schedule

    days = run.summary["days"]
    zones = list(read_schedule(run.folder / "schedule.csv").windows.items())
    rows = []
    for zone, windows in zones[:_TIMETABLE_ZONES]:
        week = windows_by_day(windows)
        cells = ([w.hours + w.turn for w in week[day]] if day in week else ["-"] for day in days)
        # A line for each of a day's windows, and each with the name, so that a search finds all.
        rows += [[zone, *line] for line in zip_longest(*cells, fillvalue="")]
    say_table(["Zone", *days], rows)
    if len(zones) > _TIMETABLE_ZONES:
        say(f"and {len(zones) - _TIMETABLE_ZONES:,} more zones, in schedule.csv")


def show_roster(summary: Summary) -> None:
    if not (rows := [row for row in summary.get("roster", ()) if row["used"] is not None]):
        return
    typed = len({row["type"] for row in rows}) > 1

    def change(row: Summary, side: str) -> str:
        cost, unserved = row[f"{side}_cost"], row[f"{side}_unserved"]
        return "-" if cost is None else f"{cost:+z,.0f}, {unserved:+z.1f} unserved"

    header = ["Vehicles", "Used", "Busy week", "Cost of one fewer", "Of one more"]
    cells = [
        [
            row["day"],
            *[row["type"]] * typed,
            row["vehicles"],
            f"{row['used']:.1f}",
            row["used_busy"],
            change(row, "one_fewer"),
            change(row, "one_more"),
        ]
        for row in rows
    ]
    say()
    say_table(["Day", *["Type"] * typed, *header], cells)


def show_savings(summary: Summary) -> None:
    shown = partial(interval, signed=True, vague=_is_vague(summary))
    for other in summary["against"]:
        cost = other["change"]["cost"]
        verdict = "dearer" if cost["low"] > 0 else "cheaper" if cost["high"] < 0 else ""
        say(f"\nAgainst {other['name']}, a week is {verdict or 'not clearly cheaper or dearer'}:")
        for name in ("cost", "distance", "vehicles", "hours", "lost"):
            say(f"  {name.capitalize():<14}{shown(other['change'][name])}")
        labels = {"old_windows": "Old windows", "days": "The days", "windows": "The windows"}
        for name, part in other["parts"].items():
            say(f"  {labels[name]:<14}{shown(part)} of the change in cost")
    for caveat in summary["caveats"]:
        say(textwrap.fill(caveat, 100))


def _show_week(week: Summary) -> None:
    facts = [
        f"{date} is closed ({why})".replace(" (closed)", "") for date, why in week["closed"].items()
    ]
    facts += [f"{date} has {count} vehicle(s)" for date, count in week["vehicles"].items()]
    facts += [f"orders are scaled by {week['scale']:g}"] * (week["scale"] != 1)
    say(f"The week of {week['monday']}: {'; '.join(facts) or 'every day is as usual'}.")
    if rows := [
        (each["zone"], ", ".join(each["before"]), ", ".join(each["after"]) or "none")
        for each in week["changes"][:_TIMETABLE_ZONES]
    ]:
        say_table(["Zone", "Usually", "That week"], rows)
    say()


def _show_gap(summary: Summary) -> None:
    # A finished run of an earlier release, shown again by --resume, lacks the newer keys.
    if summary.get("kept_start"):
        say("  Search        showed no gain over its constructed start, which is kept")
    elif gain := summary.get("search_gain"):
        saved = interval(gain["cost"], vague=_is_vague(summary))
        say(f"  Search        saved {saved} in cost against its constructed start")
    if gap := summary["gap"]:
        kind = "a statistical upper bound" if gap["kind"] == "bound" else "an estimate, not a bound"
        say(f"  Gap to best   {interval(gap)} in cost: {kind}")
    for number, replication in enumerate(summary["replications"], 1):
        cost, bound = replication["own_cost"], replication["bound"]
        if cost is not None and bound is not None:
            gap = max(0.0, cost - bound) / abs(cost) if cost else 0.0
            say(f"  Sample {number:<6} cost {cost:,.2f}, proven bound {bound:,.2f}, gap {gap:.2%}")


def _show_changes(replan: Summary, vague: bool) -> None:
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
            if name != "lost" or estimate != replan["gain"]["unserved"]:
                say(f"  {name.capitalize():<14}{interval(estimate, vague=vague)}")
