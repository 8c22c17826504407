"""A stage says through a warning that the time limit cut it short."""

import logging

from planner.model.stopping import stopped


def warn_cut_short(stage: str, message: str) -> None:
    """Give a warning that also puts the stage in the summary's `cut_short`."""
    if not stopped():
        logging.getLogger("planner").warning(message, extra={"cut_short": stage})


def stage_cut_short(record: logging.LogRecord) -> str | None:
    return getattr(record, "cut_short", None)
