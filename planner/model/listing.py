"""Shorten long lists for a message."""

from collections.abc import Callable, Sequence
from typing import Any

from planner.model.arrays import Records

SHOWN = 5


def some(
    items: Sequence[Any] | Records, between: str = ", ", *, text: Callable[[Any], str] = str
) -> str:
    """Name the first few items, and count the rest."""
    rest = f"{between}and {len(items) - SHOWN:,} more" if len(items) > SHOWN else ""
    return between.join(text(item) for item in items[:SHOWN]) + rest
