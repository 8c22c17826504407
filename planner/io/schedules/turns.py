"""The columns `week` and `every` say in which week of a cycle a window is offered."""

import math
import re

from planner.io.tables.column import Column
from planner.io.tables.table import Table
from planner.model.calendar import MAX_CYCLE_WEEKS

COLUMNS = (
    Column("week", required=False, blank=True, aliases=("cycle week", "week of cycle", "parity")),
    Column("every", required=False, blank=True),
)
_WEEKLY = ("", "-", "all", "both", "each", "every", "weekly")
_WORDS = {"odd": 1, "even": 2, "a": 1, "b": 2}
_COUNTS = {"fortnightly": 2, "biweekly": 2}


def turns(table: Table) -> tuple[list[tuple[int, int]], list[str]]:
    """Give each row's week and cycle, and the headers of columns that mean something else.

    A column in which no cell can be read, such as the week's number in the year, is not a cycle.
    """
    cells = {name: [_plain(cell) for cell in table.get(name, "")] for name in ("week", "every")}
    read = {
        name: [0 if cell in _WEEKLY else _number(cell, words) for cell in cells[name]]
        for name, words in (("week", _WORDS), ("every", _COUNTS))
    }
    unread = [name for name, numbers in read.items() if None in numbers and not any(numbers)]
    for name, numbers in read.items():
        if name not in unread and None in numbers:
            index, words = numbers.index(None), ", odd, even" * (name == "week")
            raise table.error(
                index,
                f"{name} is {table[name][index]!r}. Write a number from 1 to {MAX_CYCLE_WEEKS}"
                f"{words}, or nothing for a window that is offered every week.",
            )
    weeks, everies = ([number or 0 for number in numbers] for numbers in read.values())
    found: list[tuple[int, int]] = []
    cycle, longest = 1, max(weeks, default=1)
    for index, (week, every) in enumerate(zip(weeks, everies, strict=True)):
        every = every or (2 if cells["week"][index] in _WORDS else longest if week else 1)
        if week > every or (every > 1 and not week):
            fault = f"the window is offered in one week of {every}"
            raise table.error(index, f"{fault}. Give that week in `week`, from 1 to {every}.")
        if (cycle := math.lcm(cycle, every)) > MAX_CYCLE_WEEKS:
            raise table.error(
                index,
                f"with this row, the schedule repeats only after {cycle} weeks, and the most is "
                f"{MAX_CYCLE_WEEKS}. Do not mix every 3 weeks with 2 or 4.",
            )
        found.append((week or 1, every))
    return found, [table.headers[name] for name in unread]


def _plain(cell: object) -> str:
    return re.sub(r"\b(weeks?|wk)\b|\.0+$", "", str(cell).lower()).strip()


def _number(cell: str, words: dict[str, int]) -> int | None:
    number = words.get(cell) or (int(cell) if cell.isdecimal() and len(cell) < 3 else 0)
    return number if 1 <= number <= MAX_CYCLE_WEEKS else None
