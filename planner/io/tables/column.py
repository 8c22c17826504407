"""What a caller asks of a table, and what a user may say about one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["text", "number", "date", "time", "clock", "duration"]


@dataclass(frozen=True)
class Column:
    """A column to read. Times, clocks and durations come back as minutes.

    A `time` and a `clock` differ in a plain number: 9 is nine minutes after midnight as a time,
    and nine o'clock as a clock. A required column may have empty cells only if `blank`.
    """

    name: str
    kind: Kind = "text"
    required: bool = True
    aliases: tuple[str, ...] = ()
    blank: bool = False
    least: float | None = None
    unless: tuple[str, ...] = ()
    """Columns that can stand in for a required one."""
    minor: bool = False
    """Whether the likeliest of several headers will do, with no remark."""
    unit: str = ""
    """A capacity's name. The header is then that, or ends with it, as in `Weight (kg)`."""


@dataclass(frozen=True)
class Reading:
    """Choices that replace the reader's guesses. `key` is their section of the config, if any."""

    columns: Mapping[str, str | None] = field(default_factory=dict)
    """The file's header for a column, or None to leave the column unread."""
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    key: str | None = None
    borrowed: bool = False
    """Whether `columns` was written for another file, so that a header may be absent here."""
    time_zone: str | None = None
    """The zone into which Unix times, and times with an offset, are turned."""
    skip_status: tuple[str, ...] | None = None
    """The statuses of orders to leave out, or None for the usual ones."""
    capacities: tuple[str, ...] = ("size",)
    """The fleet's, for each of which orders have a size. `skills` are the fleet's too."""
    skills: tuple[str, ...] = ()

    def cure(self, option: str, values: str, otherwise: str) -> str:
        """A sentence on how to settle a doubt: by a key where there is one, or else in the file."""
        return f"Set {self.key}.{option} to {values}." if self.key else otherwise


GUESS = Reading()
