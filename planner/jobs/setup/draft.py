"""Write the text of a first config, in which every guess is marked as one."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

import yaml

from planner.io.history.weeks import History
from planner.jobs.setup.proposal import Proposal

DEFAULTS: Mapping[str, object] = {
    "depot.opens": "08:00",
    "depot.closes": "18:00",
    "windows.width": 180,
    "windows.step": 60,
    "windows.visits": "auto",
    "demand.service": 15,
    "demand.size": 1,
    "travel.detour": 1.3,
}
"""No order can tell us more about these guesses."""

_BLOCKS = (
    *("version", "days", "closed", "depot", "depots", "fleet", "windows"),
    *("demand", "customers", "booking", "calendar", "travel", "costs"),
)
_GUESS, _LEARNT = "GUESS: ", "LEARNT: "


@dataclass(frozen=True)
class Entry:
    """An entry that is a `hint` is written as a comment, for the user to take up."""

    value: object
    comment: str = ""
    hint: bool = False
    details: str = ""
    """This further comment goes on the lines below the value."""

    @property
    def is_learnt(self) -> bool:
        return self.comment.startswith(_LEARNT)

    @property
    def guess(self) -> str | None:
        return self.comment.removeprefix(_GUESS) if self.comment.startswith(_GUESS) else None


def guessed(value: object, why: str, details: str = "") -> Entry:
    return Entry(value, _GUESS + why, details=details)


def learnt(value: object, what: str, details: str = "") -> Entry:
    return Entry(value, _LEARNT + what, details=details)


def draft_entries(
    orders: object,
    history: History,
    proposal: Proposal,
    given: Mapping[str, object],
    needed: Mapping[str, Entry],
) -> dict[str, Entry]:
    """Give the config by dotted key. What the user has `given` replaces the guess."""
    entries = dict(_guesses(orders, history, proposal)) | dict(needed)
    if isinstance(types := given.get("fleet.types"), dict):
        del entries["fleet.vehicles"]
        if any("capacity" in kind for kind in types.values()):
            del entries["fleet.capacity"]
    if "depots" in given:
        entries = {key: entry for key, entry in entries.items() if not key.startswith("depot.")}
    for key, value in given.items():
        found = entries[key].value if key in entries else None
        if key == "demand.columns" and isinstance(found, dict) and isinstance(value, dict):
            entries[key] = Entry(found | value, entries[key].comment)
        elif key in entries and entries[key].is_learnt:
            entries[key] = Entry(value, f"as you set it; the history gives {flow(found)}")
        else:
            entries[key] = Entry(value, "as you set it")
    return entries


def draft_text(
    name: str, history: History, entries: Mapping[str, Entry], on_customers: Sequence[str]
) -> str:
    about = [
        f"Drafted by `planner init` from {name}: {history.used:,} orders in "
        f"{len(history.zones)} zones, about {history.weekly_mean:,.0f} a week.",
        "It runs as it is, but a plan is only as good as the lines marked GUESS. "
        "Put your own figures there.",
        *history.notes,
    ]
    lines = _comments("", about)
    tops = dict.fromkeys([*_BLOCKS, *(key.split(".")[0] for key in entries)])
    for top in tops:
        inner = {k.split(".", 1)[1]: e for k, e in entries.items() if k.startswith(f"{top}.")}
        if top in entries:
            lines += ["", _line("", top, entries[top])]
        elif inner:
            lines += ["", *_comments("", on_customers if top == "customers" else ()), f"{top}:"]
            for key, entry in inner.items():
                lines += [_line("  ", key, entry), *_comments("    ", [entry.details])]
    return "\n".join(lines) + "\n"


def flow(value: object) -> str:
    """Write a value as one line of YAML."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    # Quoted, so that no other YAML reader takes 08:00 or 02130 for a number.
    style = '"' if isinstance(value, str) and value[:1].isdigit() else None
    text = yaml.safe_dump(
        value,
        default_flow_style=True,
        default_style=style,
        allow_unicode=True,
        width=10**6,
        sort_keys=False,
    )
    return text.removesuffix("...\n").strip()


def _line(indent: str, key: str, entry: Entry) -> str:
    text = f"{indent}{'# ' * entry.hint}{flow(key)}: {flow(entry.value)}"
    return f"{text:<33}  # {_printable(entry.comment)}" if entry.comment else text


def _comments(indent: str, paragraphs: Sequence[str]) -> list[str]:
    wrapped = (textwrap.wrap(_printable(text), 96 - len(indent)) for text in paragraphs)
    return [f"{indent}# {line}" for lines in wrapped for line in lines]


def _printable(text: str) -> str:
    """Comments quote the user's file, and YAML refuses control characters even there."""
    return "".join(char if char.isprintable() else " " for char in text)


def _guesses(orders: object, history: History, proposal: Proposal) -> Iterator[tuple[str, Entry]]:
    def guess(key: str, why: str, value: object = None) -> tuple[str, Entry]:
        return key, guessed(DEFAULTS[key] if value is None else value, why)

    unit = "km" if history.geographic else "units of x and y"
    yield "version", Entry(1)
    yield guess("days", "the days on which you deliver", list(proposal.days))
    axes = ("lat", "lon") if history.geographic else ("x", "y")
    for axis, value in zip(axes, proposal.depot, strict=True):
        yield guess(f"depot.{axis}", "the middle of the orders; put your depot here", value)
    yield guess("depot.opens", "vehicles leave at this time or later")
    yield guess("depot.closes", "and are back by this time")
    busy = f"enough for a busy week of {proposal.busy_week:,.0f} orders"
    yield guess("fleet.vehicles", busy, proposal.vehicles)
    sizes = "the unit of size" if "size" in history.headers else "orders, while size is 1"
    yield guess("fleet.capacity", f"a full day's load, in {sizes}", proposal.capacity)
    yield (
        "fleet.cost",
        Entry({"day": 150}, "with vehicles: {min, max}, plans each day's", hint=True),
    )
    yield guess("windows.width", "minutes; narrower windows cost more driving")
    yield guess("windows.step", "minutes between the times at which a window may start")
    yield guess("windows.visits", "days a week for each zone: by its work, or a number")
    if proposal.min_gap > 1:
        yield guess(
            "windows.min_gap", "days from one visit to the next, to spread them", proposal.min_gap
        )
    yield "demand.orders", Entry(orders)
    renamed = {name: header for name, header in history.headers.items() if header.lower() != name}
    if renamed:
        yield guess("demand.columns", "by their headers", renamed)
    for name, what in (("service", "minutes at each stop"), ("size", "the size of each order")):
        where = ", for rows that give none" if name in history.headers else ""
        yield guess(f"demand.{name}", what + where)
    if proposal.radius:
        yield guess("demand.radius", f"{unit}; leaves out orders too far to serve", proposal.radius)
    yield "demand.forecast", Entry("auto", "plan for the coming week; none takes all weeks alike")
    yield "demand.scale", Entry(1.1, "to plan for 10% more orders than these", hint=True)
    if history.orders.weeks >= 8:
        until = history.first + (history.last - history.first) * 0.75
        until += timedelta(6 - until.weekday())
        yield "demand.until", Entry(until, "keeps later weeks for `evaluate --replay`", hint=True)
    yield "booking.caps", Entry("day", "plan the most orders for each day; or window, both, none")
    yield (
        "calendar",
        Entry({"holidays": "US-IL"}, "closes on the holidays of your region", hint=True),
    )
    yield guess("travel.speed", f"{unit} an hour", proposal.speed)
    yield guess("travel.detour", "road distance over straight-line distance")
    why = f"an order is worth this many {unit}: more than serving a far one takes"
    yield guess("costs.unserved", why, proposal.unserved)
    yield "costs.currency", Entry("EUR", "for the reports, once the costs are in money", hint=True)
