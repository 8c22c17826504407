"""Parse a VRPLIB file. vrplib itself ignores node numbers, and takes a matrix by its lines."""

import re
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from planner.model.arrays import Floats

_HEADING = re.compile(r"^[ \t]*([A-Z_]+)_SECTION[ \t:]*$", re.MULTILINE)
_BY_NODE = (
    "NODE_COORD",
    "DEMAND",
    "SERVICE_TIME",
    "TIME_WINDOW",
    "RELEASE_TIME",
    "PRIZE",
    "BACKHAUL",
)
BY_VEHICLE = ("vehicles_depot", "vehicles_allowed_clients", "vehicles_reload_depot")
"""These sections map each vehicle's number to a list of node numbers."""
_TRIANGLES = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
}


def vrplib_fields(text: str) -> dict[str, Any]:
    """A fault is a `ValueError`, or whatever vrplib raises."""
    head, *rest = _HEADING.split(re.split(r"(?m)^\s*EOF\b", text)[0])
    kept, weights = [head], None
    nodes: dict[str, set[float]] = {}
    lists: dict[str, dict[int, list[int]]] = {}
    for name, body in zip(rest[::2], rest[1::2], strict=True):
        lines = [line for line in map(str.strip, body.splitlines()) if line and line[0] != "#"]
        if name == "EDGE_WEIGHT":
            weights = lines
            continue
        if name.lower() in BY_VEHICLE:
            rows = _by_number(name, lines).items()
            lists[name.lower()] = {int(n): list(map(int, row.split()[1:])) for n, row in rows}
            continue
        if name in (*_BY_NODE, "CAPACITY", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"):
            numbered = _by_number(name, lines)
            lines = list(numbered.values())
            nodes |= {name: set(numbered)} if name in _BY_NODE else {}
        kept += [f"{name}_SECTION", *lines]
    _check_same_nodes(nodes)
    fields: dict[str, Any] = dict(parse_vrplib("\n".join(kept), compute_edge_weights=False)) | lists
    if weights is not None:
        count = int(fields.get("dimension", len(nodes.get("DEMAND", ()))))
        fields["edge_weight"] = _matrix(weights, str(fields.get("edge_weight_format")), count)
    return fields


def _by_number(name: str, lines: list[str]) -> dict[float, str]:
    numbered: dict[float, str] = {}
    for line in lines:
        first = line.split()[0]
        if not re.fullmatch(r"\d+(\.0*)?", first):
            raise ValueError(f"in {name}_SECTION, {line[:40]!r} does not start with its number")
        if float(first) in numbered:
            raise ValueError(f"{name}_SECTION lists number {first} twice")
        numbered[float(first)] = line
    return dict(sorted(numbered.items()))


def _check_same_nodes(nodes: dict[str, set[float]]) -> None:
    """A section of another length is left to the check against DIMENSION."""
    for name, own in nodes.items():
        for other, theirs in nodes.items():
            if len(own) == len(theirs) and own != theirs:
                raise ValueError(
                    f"node {min(own - theirs):g} is in {name}_SECTION, but not in {other}_SECTION"
                )


def _matrix(lines: list[str], form: str, count: int) -> Floats:
    """TSPLIB's weights are one stream of numbers, wherever the lines break."""
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        forms = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise ValueError(f"EDGE_WEIGHT_FORMAT must be one of {forms}")
    try:
        stream = np.concatenate([[], *(np.array(line.split(), dtype=float) for line in lines)])
    except ValueError:
        raise ValueError("EDGE_WEIGHT has text among its numbers") from None
    indices, offset = _TRIANGLES.get(form, (None, 0))
    needed = count * count if indices is None else count * (count + (-1 if offset else 1)) // 2
    if len(stream) != needed:
        raise ValueError(
            f"EDGE_WEIGHT has {len(stream):,} numbers, where {form} for {count:,} nodes "
            f"needs {needed:,}"
        )
    if indices is None:
        return stream.reshape(count, count)
    matrix = np.zeros((count, count))
    rows, columns = indices(count, offset)
    matrix[rows, columns] = matrix[columns, rows] = stream
    return matrix
