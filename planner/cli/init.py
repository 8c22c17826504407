"""`planner init`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from planner.cli import flags
from planner.cli.display import say, say_table


def command(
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
    from planner.commands.init import draft_config
    from planner.problems.draft import flow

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
    from planner.problems.draft import flow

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
