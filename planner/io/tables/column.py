"""A `Column` says what a caller asks of a table, and a `Reading` what a user says about one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["text", "number", "load", "date", "time", "clock", "duration"]


@dataclass(frozen=True)
class Column:
    """Times, clocks and durations in a column come back as minutes.

    A `time` and a `clock` differ in a plain number: 9 is nine minutes after midnight as a time,
    and nine o'clock as a clock. A `load` is a number that may be in another unit than `unit`.
    A required column may have empty cells only if `blank`.
    """

    name: str
    kind: Kind = "text"
    required: bool = True
    aliases: tuple[str, ...] = ()
    blank: bool = False
    least: float | None = None
    unless: tuple[str, ...] = ()
    """These columns can stand in for a required one."""
    minor: bool = False
    """For a minor column, the likeliest of several headers will do, with no remark."""
    optional: bool = False
    """An optional column may be absent even where the reading names its header."""
    unit: str = ""
    """The header is this capacity's name, or ends with it or its like, as `Weight (lb)` does."""
    by_apps: bool = False
    """A shop's app may add the column, in `Note Attributes` or with a prefix like `meta:`."""
    fits: Callable[[str, Sequence[str]], bool] | None = field(default=None, compare=False)
    """Where no header is the column's, this tells it by a header and its first filled cells."""


@dataclass(frozen=True)
class Reading:
    """These choices replace the reader's guesses. `key` is their section of the config, if any."""

    columns: Mapping[str, str | None] = field(default_factory=dict)
    """Each column maps to the file's header for it, or to None to be left unread."""
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    key: str | None = None
    borrowed: bool = False
    """Borrowed `columns` were written for another file, so a header may be absent here."""
    time_zone: str | None = None
    """Unix times, and times with an offset, are turned into this time zone."""
    skip_status: tuple[str, ...] | None = None
    """Orders with these statuses are left out. None stands for the usual ones."""
    capacities: tuple[str, ...] = ("size",)
    """Orders have a size for each of the fleet's capacities. `skills` are the fleet's too."""
    skills: tuple[str, ...] = ()

    def cure(self, option: str, values: str, otherwise: str) -> str:
        """Say how to settle a doubt: by a key where there is one, or else in the file."""
        return f"Set {self.key}.{option} to {values}." if self.key else otherwise


GUESS = Reading()
