"""The settings that are most often varied, in a manager's words."""

import re

_NUMBER = r"(\d+(?:\.\d+)?)"
_PHRASES = {
    rf"windows\.width={_NUMBER} ?h": r"\1-hour windows",
    rf"windows\.width={_NUMBER} ?(?:min)?": r"\1-minute windows",
    r"windows\.width=all-day": "all-day windows",
    r"windows\.visits=1": "1 visit a week",
    r"windows\.visits=(\d+)": r"\1 visits a week",
    r"fleet\.vehicles=1": "1 vehicle",
    r"fleet\.vehicles=(\d+)": r"\1 vehicles",
    rf"fleet\.capacity={_NUMBER}": r"capacity \1",
    r"depot\.opens=(\d+:\d\d)": r"opening at \1",
    r"depot\.closes=(\d+:\d\d)": r"closing at \1",
    rf"demand\.scale={_NUMBER}": r"\1 times the orders",
}


def variant_name(label: str) -> str:
    """The label is a list such as `windows.width=2h, fleet.vehicles=8`. Rare keys stay as typed."""
    return ", ".join(map(_phrase, label.split(", ")))


def _phrase(setting: str) -> str:
    for pattern, phrase in _PHRASES.items():
        if match := re.fullmatch(pattern, setting):
            return match.expand(phrase)
    return setting
