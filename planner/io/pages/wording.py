"""Word numbers as a reader would say them, for the answer that opens a page."""

from dataclasses import dataclass

from planner.model.calendar import in_week, week_of
from planner.model.clock import hhmm
from planner.model.evaluation import Estimate
from planner.model.schedule import Window


@dataclass(frozen=True)
class Card:
    """A card shows one headline figure, with the lines that qualify it."""

    label: str
    value: str
    unit: str = ""
    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    """Every page opens with an answer."""

    headline: str
    sentences: list[str]
    cards: list[Card]
    alert: str = ""


def in_column(value: float, largest: float) -> str:
    """Use as many decimals as the column's largest value has, so that the digits line up."""
    return f"{value:,.{0 if largest >= 100 else 1 if largest >= 1 else 2}f}"


def figure(value: float) -> str:
    """Show about three digits: an estimate has no more to give."""
    text = in_column(abs(value), abs(value))
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "−" + text if value < 0 and text != "0" else text


def signed(value: float) -> str:
    text = figure(value)
    return "+" + text if value > 0 and text != "0" else text


def percent(share: float) -> str:
    """A share is shown as 0% or 100% only if it is exactly that."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    return f"{share:.0%}" if 0.1 <= share <= 0.9 else f"{share:.1%}".replace(".0%", "%")


def count(number: float, noun: str) -> str:
    text = figure(number)
    return f"{text} {noun}" if text == "1" else f"{text} {noun}s"


def duration(minutes: float) -> str:
    whole, rest = divmod(max(0, round(minutes)), 60)
    return f"{whole} h {rest:02d} min" if whole else f"{rest} min"


def hours(window: Window) -> str:
    return f"{hhmm(window.start)}–{hhmm(window.end)}"


def distance_unit(geographic: bool) -> str:
    return "km" if geographic else "distance units"


def trade(unserved: Estimate, distance: Estimate, unit: str) -> str:
    """Word two weekly differences. One whose interval holds zero is not claimed."""
    orders, driving = (
        "shows no clear change in unserved orders",
        "shows no clear change in distance",
    )
    if not unserved.low <= 0 <= unserved.high:
        noun = "fewer order" if unserved.mean < 0 else "more order"
        orders = f"leaves {count(abs(unserved.mean), noun)} a week unserved"
    if not distance.low <= 0 <= distance.high:
        way = "less" if distance.mean < 0 else "more"
        driving = f"drives {figure(abs(distance.mean))} {unit} a week {way}"
    return f"{orders} and {driving}"


def day_label(name: str, weeks: int) -> str:
    """Name a day of a cycle of so many weeks, as `Wed, week 2`."""
    return f"{in_week(name, 0)}, week {week_of(name) + 1}" if weeks > 1 else name
