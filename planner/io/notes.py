"""Keep what is logged while inputs are read."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("planner")


@contextmanager
def kept_notes(silent: bool = False) -> Iterator[list[str]]:
    """Keep all that is logged but progress, whatever level the caller has chosen to see."""
    notes: list[str] = []
    shown, own_level = log.getEffectiveLevel(), log.level

    def keep(record: logging.LogRecord) -> bool:
        if not hasattr(record, "passing"):
            notes.append(record.getMessage())
        return record.levelno >= shown and not silent

    log.addFilter(keep)
    log.setLevel(min(shown, logging.INFO))
    try:
        yield notes
    finally:
        log.setLevel(own_level)
        log.removeFilter(keep)
