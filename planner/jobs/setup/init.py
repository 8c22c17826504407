"""Draft a config from an order history."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.io.runs.disk import write_whole, writing
from planner.io.runs.result import PathLike
from planner.io.tables import Several, Source, TablesLike, table_source
from planner.jobs.setup.draft import draft_entries, draft_text
from planner.jobs.setup.draft_customers import customer_entries, fit_summary
from planner.jobs.setup.draft_inputs import history_to_draft
from planner.jobs.setup.proposal import propose
from planner.model.errors import InputError


@dataclass(frozen=True)
class Draft:
    """`path` names the written config, and `summary` says what was read, learnt and guessed."""

    path: Path
    summary: dict[str, Any]


def draft_config(
    orders: TablesLike,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
    overrides: Mapping[str, object] | None = None,
) -> Draft:
    """Write a config that plans `orders` as it is, with every guess marked as one.

    `out` is a folder for config.yaml, or the name of a .yaml file; by default, the current
    folder. `overrides` gives config keys that are known, and the guesses take them into account.
    """
    source, target = table_source(orders, "orders"), Path(out or ".")
    if target.suffix.lower() not in (".yaml", ".yml") or target.is_dir():
        target /= "config.yaml"
    if target.exists() and not overwrite:
        raise InputError(
            f"{target} already exists. Give --out another folder, or add --overwrite to replace it."
        )
    history, config, given, needed, fit = history_to_draft(source, target, overrides or {})
    proposal = propose(history, config, given)
    needed |= customer_entries(fit, proposal.days)
    customers = fit_summary(fit, proposal.days)
    entries = draft_entries(_path_from(target, source), history, proposal, given, needed)
    with writing(target.parent):
        target.parent.mkdir(parents=True, exist_ok=True)
    write_whole(target, draft_text(source.name, history, entries, customers["notes"]))
    summary = {
        "orders": history.used,
        "zones": list(history.zones),
        "weeks": history.orders.weeks,
        "weekly_mean": history.weekly_mean,
        "first": history.first.isoformat(),
        "last": history.last.isoformat(),
        "columns": dict(history.headers),
        "skipped": dict(history.skipped),
        "notes": list(history.notes),
        "guesses": {key: entry.value for key, entry in entries.items() if entry.guess},
        "learnt": {key: entry.value for key, entry in entries.items() if entry.is_learnt},
        "customers": customers,
    }
    return Draft(target, summary)


def _path_from(target: Path, source: Source) -> object:
    """Give a relative path if the two files are likely to move together, else an absolute one."""
    if isinstance(source, Several):
        paths = [_path_from(target, each) for each in source.given]
        return paths if len(paths) > 1 else paths[0]
    if not isinstance(source, Path):
        return source.name
    folder, source = target.resolve().parent, source.resolve()
    if any(source.is_relative_to(top) for top in (folder, folder.parent) if top != top.parent):
        return Path(os.path.relpath(source, folder)).as_posix()
    return source.as_posix()
