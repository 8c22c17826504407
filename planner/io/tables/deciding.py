"""Tell from a header that its column would decide something, if it were read."""

import re
from collections.abc import Iterable, Mapping

from planner.io.tables.headers import words_of
from planner.model.listing import some

PICKUP, PRIORITY, STOP_TYPE, WEEK = "a pickup", "a priority", "a type of stop", "a week"
VEHICLE, UNIT, DATE, SWITCH, LIMIT = "a vehicle", "a unit", "a date", "a switch", "a limit"

_STOP = "(stop|task|job|order|delivery|visit|service|activity)"
_LOOKS = {
    PICKUP: r"\b(pick ?ups?|collect|collections?|returns?|empties|backhaul)\b",
    PRIORITY: r"\b(priority|prio|urgent|urgency|vip|rush|importance|penalty)\b",
    STOP_TYPE: rf"^(type|action)$|\b{_STOP} (type|kind)$|^(type|kind) of {_STOP}$",
    WEEK: r"^(?!.*\bday\b).*\b(weeks?|fortnight(ly)?|biweekly|cycle|frequency|parity)\b|^every$",
    VEHICLE: r"^((assigned|required) )?(vehicle|van|truck|driver|depot)s?( (id|name|type))?$",
    UNIT: r"\b(weight|volume|size) (uo ?m|unit)$",
    DATE: r"\b(dates?|valid|effective|season|expires|expiry|cut ?off)\b",
    SWITCH: r"^(is )?(active|enabled|disabled|closed|paused|status)$",
    LIMIT: r"\b(caps?|capacity|limit|max|maximum|quota)\b",
}
_MONEY = re.compile(r"\b(price|fee|rate|tax)\b")


def decides(header: str) -> str | None:
    """Name what the column looks like, if it looks like anything that decides."""
    words = " ".join(words_of(header[:80]))
    found = (thing for thing, looks in _LOOKS.items() if re.search(looks, words))
    return None if _MONEY.search(words) else next(found, None)


def not_read(headers: list[str], thing: str) -> str:
    look = f"looks like {thing}, and is" if len(headers) == 1 else f"look like {thing}, and are"
    return f"{some(headers, text=repr)} {look} not read."


def deciding_notes(unread: Iterable[str], outcomes: Mapping[str, str]) -> list[str]:
    """Warn of the unread columns that look like a key of `outcomes`, which says what follows."""
    things = {header: decides(header) for header in unread}
    return [
        f"{not_read(headers, thing)} {outcome} To end this warning, remove or rename the column."
        for thing, outcome in outcomes.items()
        if (headers := [header for header in things if things[header] == thing])
    ]
