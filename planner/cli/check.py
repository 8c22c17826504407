"""`planner check`."""

import json
import textwrap
from collections import defaultdict
from typing import Annotated, Any

import typer

from planner.cli import flags
from planner.cli.display import say, say_table


def command(
    config: flags.ConfigFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Read a config and its files, and say what was understood."""
    from planner.commands.check import check_config

    found = check_config(config, overrides=flags.overrides(settings))
    if as_json:
        say(json.dumps(found, indent=2))
        return
    if found["orders"]:
        _say_history(found)
    if found["zones"]:
        _say_week(found)
    say_table(["Day", "Hours", "Vehicles"], [_day_row(day) for day in found["days"]])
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
    """One row for all the zones that have the same choices."""
    alike = defaultdict(list)
    for name, zone in choices.items():
        least, most = zone["visits"]["min"], zone["visits"]["max"]
        visits = str(least) if least == most else f"{least} to {most}"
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
