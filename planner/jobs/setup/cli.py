"""`planner demo`, `init` and `check` read their flags and print their results."""

import json
import shlex
import textwrap
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say, say_table
from planner.jobs.week.display import show_plan


def demo(
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Plan a built-in, generated town."""
    from planner.io.runs.run import Run
    from planner.jobs.setup.demo import run_demo

    def make() -> Run:
        with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
            return run_demo(jobs=jobs, overrides=flags.overrides(settings), **shared)

    folder = show_plan(make).folder
    say(f"\nOpen {folder / 'report.html'} in a browser. For your own orders: planner init ORDERS")
    given = shlex.join([str(folder / "config.yaml"), str(folder)])
    say(f"To move its windows by hand, and see their price: planner edit {given}")


def init(
    orders: Annotated[
        list[Path],
        typer.Argument(
            metavar="ORDERS...",
            help="Past orders: files (CSV, a workbook, Parquet, gz or zip), a folder or a glob.",
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            metavar="DIR",
            help="The folder for config.yaml, or a .yaml file's name. Default: this folder.",
        ),
    ] = None,
    overwrite: flags.Overwrite = False,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Draft a config from your order history.

    Each order needs a date, a zone such as a postcode, and lat and lon (or x and y). Give what
    you already know with --set, as in --set fleet.vehicles=4; the rest is guessed. With a
    date of ordering beside that of delivery, it learns how your customers choose.
    """
    from planner.jobs.setup.draft import flow
    from planner.jobs.setup.init import draft_config

    draft = draft_config(orders, out=out, overwrite=overwrite, overrides=flags.overrides(settings))
    found = draft.summary
    say(
        f"Read {found['orders']:,} orders in {len(found['zones'])} zones: about "
        f"{found['weekly_mean']:,.0f} a week, from {found['first']} to {found['last']}."
    )
    columns = (
        n if n == header else f"{n} from {header!r}" for n, header in found["columns"].items()
    )
    say(f"Columns: {', '.join(columns)}.")
    for reason, count in found["skipped"].items():
        say(f"Skipped {count:,} with {reason}.")
    say()
    _say_learnt(found["learnt"], found["customers"])
    guesses = found["guesses"].items()
    say_table(("Guessed", "Value"), [(k, flow(v)) for k, v in guesses if k != "demand.columns"])
    say(f"\nWrote {draft.path}. Put your own figures on its lines marked GUESS, and run:")
    say(f"  planner plan {shlex.quote(str(draft.path))}")


def _say_learnt(learnt: dict[str, object], fit: dict[str, Any]) -> None:
    from planner.jobs.setup.draft import flow

    rows = {key: flow(value) for key, value in learnt.items()}
    if "customers.impatience" in rows:
        low, high = fit["impatience"]["low"], fit["impatience"]["high"]
        rows["customers.impatience"] += (
            f" ({fit['took_first']:,} of {fit['with_choice']:,} took the first day)"
            if low is None
            else f" (95% interval {low:.2f} to {high:.2f})"
        )
    if rows:
        say_table(("Learnt", "Value"), rows.items())
    for note in fit["notes"]:
        say(note)
    if rows or fit["notes"]:
        say()


def check(
    config: flags.ConfigFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Read a config and its files, and say what was understood."""
    from planner.jobs.setup.check import check_config

    found = check_config(config, overrides=flags.overrides(settings))
    if as_json:
        say(json.dumps(found, indent=2))
        return
    if found["orders"]:
        _say_history(found)
    if found["zones"]:
        _say_week(found)
    say_table(["Day", "Hours", "Vehicles"], [_day_row(day) for day in found["days"]])
    if found["ranges"]:
        say("Where the vehicles are a range, these are the most. A plan chooses each day's.")
    if closed := found["closed_dates"]:
        dates = ", ".join(closed)
        say(textwrap.fill(f"Closed in the coming year: {dates}.", 100, break_on_hyphens=False))
    if found["zones"]:
        say("")
        _say_zones(found["choices"])
    say(f"\n{config} is ready for `planner {'plan' if found['zones'] else 'route'}`.")


def _say_history(found: dict[str, Any]) -> None:
    later = f"; {found['later_weeks']} later weeks to replay" if found["later_weeks"] else ""
    reasons = "; ".join(f"{why}: {count:,}" for why, count in found["skipped_by_reason"].items())
    columns = (
        name if name == header else f"{name} from '{header}'"
        for name, header in found["columns"].items()
    )
    skipped = f"{found['skipped']:,} skipped" + (f" ({reasons})" if reasons else "")
    say(f"Orders   {found['orders']:,} used, {skipped}")
    say(f"Columns  {', '.join(columns)}")
    say(f"Weeks    {found['weeks']}, from {found['first']} to {found['last']}{later}")


def _say_week(found: dict[str, Any]) -> None:
    travel, costs = found["travel"], found["costs"]
    scaled = f" (scaled by {found['scale']:.3g})" if found["scale"] != 1 else ""
    unit = "km" if found["geographic"] else "units"
    line = (
        f"the straight line times {travel['detour']:.3g}, at {travel['speed']:,.4g} {unit} an hour"
    )
    roads = f"{travel['source']} between {travel['sites']} sites; near a site, "
    say(
        f"Volume   {found['weekly_mean']:,.0f} orders a week{scaled}, "
        f"{found['weekly_high']:,.0f} in a busy one, in {len(found['zones'])} zones"
    )
    if len(counts := found["zone_counts"]) > 1:
        tried = ", ".join(map(str, counts))
        say(f"Zones    A plan tries {tried}, and takes another number if it is clearly cheaper")
    say(
        f"Work     {found['service_hours']:,.0f} hours of service a week, before driving, "
        f"for {found['vehicle_hours']:,.0f} vehicle hours"
    )
    say(f"Travel   {roads if travel['sites'] else ''}{line}")
    say(
        f"Costs    {costs['unserved']:,.10g} an unserved order, {costs['distance']:g} a unit of "
        f"distance, {costs['first_choice']:g} off for a first choice of day\n"
    )


def _day_row(day: dict[str, Any]) -> list[str]:
    kinds = []
    for kind in day["fleet"]:
        own_shift = (kind["opens"], kind["closes"]) != (day["opens"], day["closes"])
        kinds.append(
            str(kind["vehicles"])
            + (f" of capacity {kind['capacity']:g}" if kind["capacity"] else "")
            + (f" ({kind['opens']}-{kind['closes']})" if own_shift else "")
            + (f" ({', '.join(kind['traits'])})" if "traits" in kind else "")
        )
    return [day["day"], f"{day['opens']}-{day['closes']}" if kinds else "closed", ", ".join(kinds)]


def _say_zones(choices: dict[str, Any]) -> None:
    """Print one row for all the zones that have the same choices."""
    alike = defaultdict(list)
    for name, zone in choices.items():
        least, most = zone["visits"]["min"], zone["visits"]["max"]
        visits = str(least) if least == most else f"{least} to {most}"
        if zone["every"] > 1:
            visits += f", in one week of {zone['every']}"
        if zone["per_day"] > 1:
            visits += f", up to {zone['per_day']} windows each"
        if zone["least_windows"] > least:
            visits += f", {zone['least_windows']} or more in all"
        alike[visits, " ".join(zone["days"]), str(zone["windows"])].append(name)
    rows = []
    for cells, names in alike.items():
        first, *rest = textwrap.wrap(", ".join(names), 50, break_on_hyphens=False)
        rows += [[*cells, first], *(["", "", "", line] for line in rest)]
    say_table(["Visits", "On", "Windows", "Zones"], rows)
