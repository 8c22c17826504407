"""Each zone gets one name, however its rows spell it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from planner.model.schedule import Schedule
from planner.model.search import SearchState

# NA and Nan are places, so case matters here.
_NO_ZONE = {"NULL", "null", "NaN", "nan", "None", "N/A", "n/a", "#N/A", "\\N", "-", "?"}
_NO_NUMBER = {"na", "n.a.", "n/a", "<na>", "nan", "null", "none"}
_NUMERIC_SHARE = 0.9
"""With this share of the zones as numbers, a stray word does not make them a list of names."""
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\ufeff]")
_POSTCODE = re.compile(
    r"[a-z]{1,2}\d[a-z\d]?( ?\d[a-z\d]{2})?|\d{4} ?[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d"
)
_SPACED = re.compile(r"\d{3} \d\d")


def tidy(name: str) -> str:
    """Strip the marks that software leaves on a name. One that means no zone becomes empty."""
    name = " ".join(unicodedata.normalize("NFC", _UNSEEN.sub("", name)).split())
    if number := re.fullmatch(r"'?(\d+)(?:[.,]0{1,2})?|(\d{5})-\d{4}", name):
        return unicodedata.normalize("NFKC", number[1] or number[2])
    return "" if name in _NO_ZONE else name


def zone_key(name: str) -> str:
    """All spellings of a zone share a key, with no case, leading zeros or space in a postcode."""
    key = tidy(name).casefold()
    if _SPACED.fullmatch(key):
        key = key.replace(" ", "")
    if key.isdecimal():
        return key.lstrip("0") or "0"
    return key.replace(" ", "") if _POSTCODE.fullmatch(key) else key


def zone_order(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """Sort zone 2 before zone 10."""
    parts = re.split(r"0*(\d+)", name.casefold())
    return [(len(part), part) if i % 2 else part for i, part in enumerate(parts)], name


def blank_missing(names: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    """Replace NA among numeric postcodes with "", unless `known` has such a zone."""
    names, known = list(names), {zone_key(name) for name in known}
    keys = {name: zone_key(name) for name in set(names)}
    others = {*keys.values(), *known} - _NO_NUMBER - {""}
    numeric = sum(bool(re.fullmatch(r"\d[\d -]*", key)) for key in others)
    missing = _NO_NUMBER - known if others and numeric >= _NUMERIC_SHARE * len(others) else set()
    return ["" if keys[name] in missing else name for name in names]


def match_zones(names: Iterable[str], known: Iterable[str]) -> list[str]:
    """Spell each name as `known` does, or just tidy it if it is not among them."""
    exact = set(known)
    spelling = {zone_key(name): name for name in sorted(exact)}
    return [n if n in exact else spelling.get(zone_key(n), tidy(n)) for n in map(str, names)]


def respelt(schedule: Schedule, known: Collection[str]) -> Schedule:
    """Spell the zones of a schedule's windows as `known` does."""
    names = match_zones(schedule.windows, known)
    return replace(schedule, windows=dict(zip(names, schedule.windows.values(), strict=True)))


def respelt_state(state: SearchState, known: Collection[str]) -> SearchState:
    """A checkpoint may be from a release that spelt a zone otherwise, as 2108 for 02108."""
    schedules = tuple(respelt(schedule, known) for schedule in state.schedules)
    return replace(state, best=respelt(state.best, known), schedules=schedules)


def merge_spellings(counts: Mapping[str, int]) -> dict[str, str]:
    """Name each spelling's zone, given how many rows use each. Row order plays no part."""
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    for spelling, count in counts.items():
        groups[zone_key(spelling)][tidy(spelling)] += count
    names = {key: _best(group) for key, group in groups.items()}
    # Where other postcodes show a leading zero, one that is a digit short has lost its own.
    widths = {len(name) for name in names.values() if re.fullmatch(r"0\d{3,}", name)}
    if len(widths) == 1:
        width = widths.pop()
        short = (key for key, name in names.items() if name.isdecimal() and len(name) == width - 1)
        names |= {key: names[key].zfill(width) for key in short}
    return {spelling: names[zone_key(spelling)] for spelling in counts}


def merge_note(names: Mapping[str, str]) -> str | None:
    """Say what `merge_spellings` changed, in a sentence."""
    changed: dict[str, list[str]] = defaultdict(list)
    for spelling, name in sorted(names.items()):
        if name and spelling != name:
            changed[name].append(spelling)
    if not changed:
        return None
    shown = [f"{', '.join(map(repr, old))} into {name}" for name, old in changed.items()]
    more = f"; and so for {len(shown) - 8} more zones" if len(shown) > 8 else ""
    return f"merged spellings of a zone: {'; '.join(shown[:8])}{more}."


def _best(spellings: Counter[str]) -> str:
    """Postcodes keep their zeros and take capitals; other names prefer mixed case."""

    def merit(name: str) -> tuple[int, int, str]:
        if name.isdecimal():
            return len(name), 0, name
        if re.search(r"\d", name) and not re.search(r"[^\W\d]{3}", name):
            return name.isupper(), spellings[name], name
        return not (name.islower() or name.isupper()), spellings[name], name

    return max(spellings, key=merit)
