"""A checkpoint holds the state of a search as JSON, with the identity of its run."""

import json
from collections.abc import Mapping
from dataclasses import asdict, astuple, fields, replace
from pathlib import Path
from typing import Any

from planner.io.runs.disk import write_whole
from planner.model.errors import InputError
from planner.model.schedule import Schedule, Window
from planner.model.search import Counters, SearchState, TracePoint

FORMAT = 3
"""Format 2 counts only moves and has no common days. Format 1 has no surrogate or scoring."""

Identity = Mapping[str, Any]
"""A search's seed and flags, and the hashes of its config and data, decide its result."""


def write_checkpoint(path: Path, identity: Identity, state: SearchState | None) -> None:
    """With no state, the checkpoint only records which plan has begun."""
    content: dict[str, Any] = {"format": FORMAT, "identity": identity, "step": None}
    if state is not None:
        content |= {
            "step": state.step,
            "done": state.done,
            **asdict(state.counters),
            "trace": [astuple(point) for point in state.trace],
            "best": _rows(state.best),
            "schedules": [_rows(schedule) for schedule in state.schedules],
            "surrogate": state.surrogate,
            "scoring": state.scoring,
            "common_days": state.common_days,
        }
        if state.best.roster:
            content["roster"] = [[*key, count] for key, count in state.best.roster.items()]
    # Costs go through Python's own JSON unrounded, so that the search goes on exactly.
    write_whole(path, json.dumps(content, default=lambda number: number.item()) + "\n")


def read_checkpoint(path: Path) -> tuple[Identity, SearchState | None]:
    try:
        content = json.loads(path.read_bytes())
        if content["format"] in (1, 2, FORMAT):
            if content["step"] is None:
                return dict(content["identity"]), None
            roster = {(day, kind): int(count) for day, kind, count in content.get("roster", ())}
            return dict(content["identity"]), SearchState(
                step=int(content["step"]),
                done=float(content["done"]),
                schedules=tuple(_schedule(rows) for rows in content["schedules"]),
                best=replace(_schedule(content["best"]), roster=roster),
                trace=tuple(TracePoint(*map(float, point)) for point in content["trace"]),
                counters=Counters(*(int(content.get(each.name, 0)) for each in fields(Counters))),
                surrogate=content.get("surrogate"),
                scoring=content.get("scoring"),
                common_days=content.get("common_days"),
            )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{path} is damaged. Add --overwrite to start afresh.") from error
    raise InputError(
        f"{path} has format {content['format']}, and this version reads up to {FORMAT}. "
        "Upgrade slot-planner, or add --overwrite to start afresh."
    )


def _rows(schedule: Schedule) -> dict[str, list[tuple[Any, ...]]]:
    return {
        zone: [astuple(w)[: 3 if w.every == 1 else 5] for w in windows]
        for zone, windows in schedule.windows.items()
    }


def _schedule(rows: Mapping[str, list[list[Any]]]) -> Schedule:
    return Schedule(
        {
            zone: tuple(
                Window(str(day), float(start), float(end), *map(int, turn))
                for day, start, end, *turn in windows
            )
            for zone, windows in rows.items()
        }
    )
