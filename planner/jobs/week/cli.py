"""`planner plan`, `evaluate` and `compare` read their flags and print their results."""

from pathlib import Path
from typing import Annotated, Any

import typer

from planner.io.terminal import flags
from planner.io.terminal.display import say, say_table
from planner.jobs.week.display import (
    interval,
    lack_of_time,
    routing_effort,
    show_figures,
    show_outputs,
    show_plan,
    show_roster,
    show_savings,
)
from planner.model.errors import InputError


def plan(
    config: flags.ConfigFile,
    previous: Annotated[
        Path | None,
        typer.Option("--from", metavar="SCHEDULE", help="Start from the schedule in use."),
    ] = None,
    max_changes: Annotated[
        int | None, typer.Option(metavar="N", help="With --from, change at most this many zones.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the checkpoint in --out, if it has one.")
    ] = False,
    exact: Annotated[
        bool, typer.Option("--exact", help="Solve each sample with a proof. For small problems.")
    ] = False,
    week: Annotated[
        str | None,
        typer.Option(
            "--week", metavar="WEEK", help="Plan for this week: a date in it, 2027-W01 or next."
        ),
    ] = None,
    cluster: flags.Cluster = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Choose the days and windows that each zone is offered."""
    from planner.io.runs.run import Run
    from planner.jobs.week.plan import plan_schedule

    def make() -> Run:
        with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
            return plan_schedule(
                config,
                previous=previous,
                max_changes=max_changes,
                resume=resume,
                exact=exact,
                week=week,
                cluster=cluster,
                jobs=jobs,
                overrides=flags.overrides(settings),
                **shared,
            )

    show_plan(make)


def evaluate(
    config: flags.ConfigFile,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of zone, day, start and end.")
    ],
    against: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OTHER", help="A schedule, a run or history, to compare with. May be repeated."
        ),
    ] = None,
    replay: Annotated[
        bool, typer.Option("--replay", help="Score it on the real weeks after demand.until.")
    ] = False,
    caps: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Caps to apply: day, zone, start and cap.")
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Accept only orders that the routes can still take.")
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
    """Score any schedule, on sampled weeks or on real ones."""
    from planner.jobs.week.evaluate import evaluate_schedule

    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
        run = evaluate_schedule(
            config,
            schedule,
            against=against,
            replay=replay,
            caps=caps,
            live=live,
            cluster=cluster,
            jobs=jobs,
            overrides=flags.overrides(settings),
            **shared,
        )
    show_figures(run.summary)
    if orders := run.summary["unscheduled"]["orders"]:
        counted = "apart from the figures above" if replay and not against else "among the unserved"
        say(f"  No window     {orders:,.2f} orders in zones that the schedule lacks, {counted}")
    show_roster(run.summary)
    show_savings(run.summary)
    show_outputs(run)


def compare(
    config: flags.ConfigFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B,C",
            help="A config key and its values. Repeat it to plan every combination.",
        ),
    ] = None,
    references: Annotated[
        bool,
        typer.Option(
            help="Add rows for no windows, every day all day, and an average week's plan."
        ),
    ] = True,
    cluster: flags.Cluster = None,
    out: flags.Out = None,
    overwrite: flags.Overwrite = False,
    seed: flags.Seed = 0,
    jobs: flags.Jobs = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Set = None,
    quiet: flags.Quiet = False,
) -> None:
    """Plan variants of a config, and score all on the same weeks."""
    from planner.jobs.week.compare import compare_variants

    with flags.running(out, overwrite, seed, time_limit, quiet) as shared:
        run = compare_variants(
            config,
            vary=_varied(vary or []),
            references=references,
            cluster=cluster,
            jobs=jobs,
            overrides=flags.overrides(settings),
            **shared,
        )
    rows, scored = run.summary["variants"], run.summary["evaluation"]
    if scored["withheld"]:
        say(f"The variants are planned, but their figures are withheld: {lack_of_time(scored)}")
        show_outputs(run)
        return
    say(f"The mean week, over the same {scored['weeks']:,} sampled weeks.")
    say(f"Routing: {routing_effort(scored)}.")
    promise = "" if scored["vague"] else ", with paired 95% intervals"
    say(f"Changes are from the first row{promise}.\n")
    distance = "Km" if run.summary["geographic"] else "Distance"
    missed = "lost" if any(row["turned_away"]["mean"] for row in rows) else "unserved"
    header = ["Variant", missed.capitalize(), "Change", distance, "Change", "First choice"]
    header += ["Late", "Overrun"] if any(row["late"] for row in rows) else []
    cells = [_cells(row, missed, row is rows[0], scored["vague"])[: len(header)] for row in rows]
    say_table(header, cells)
    show_outputs(run)


def _cells(row: dict[str, Any], missed: str, first: bool, vague: bool) -> list[str]:
    cells = [row["variant"]]
    for name, places in ((missed, 2), ("distance", 1)):
        change = "" if first else interval(row["change"][name], signed=True, vague=vague)
        cells += [f"{row[name]['mean']:,.{places}f}", change]
    share, late = row["first_choice_share"], row["late"]
    lateness = [f"{late['mean']:,.2f}", f"{row['overrun_share']:.1%}"] if late else ["-", "-"]
    return [*cells, "-" if share is None else f"{share:.0%}", *lateness]


def _varied(texts: list[str]) -> dict[str, list[str]]:
    varied: dict[str, list[str]] = {}
    for text in texts:
        key, values = flags.key_and_value(text, "--vary", "fleet.vehicles=6,7,8")
        if key in varied:
            raise InputError(f"--vary {key} is given twice. List all its values in one.")
        varied[key] = _split(values)
        if not all(varied[key]):
            raise InputError(f"--vary {text}: a value is empty. Remove the extra comma.")
    return varied


def _split(text: str) -> list[str]:
    """Split at commas, but not at those in a value such as [Mon, Wed] or {min: 1, max: 3}."""
    values, depth = [""], 0
    for letter in text:
        depth += (letter in "[{") - (letter in "]}")
        if letter == "," and depth == 0:
            values.append("")
        else:
            values[-1] += letter
    return [value.strip() for value in values]
