"""Draw the page of `compare`."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from planner.io.pages.axis import number_axis
from planner.io.pages.look import PLAIN, Look
from planner.io.pages.render import render
from planner.io.pages.wording import Answer, Card, count, distance_unit, figure, trade
from planner.model.evaluation import Estimate

if TYPE_CHECKING:
    import pandas as pd

_MEASURES = ("unserved", "distance", "cost")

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


@dataclass(frozen=True, eq=False)
class Variant:
    """`mark` labels a variant in the chart. `changes` are paired differences from the first."""

    mark: str
    name: str
    reference: bool
    figures: dict[str, Estimate]
    changes: dict[str, Estimate]
    first_choice: float
    late: float
    overrun_share: float

    def mean(self, measure: str) -> float:
        return self.figures[measure].mean


def comparison_page(
    rows: "pd.DataFrame",
    *,
    geographic: bool,
    notes: Sequence[str] = (),
    doubts: Sequence[str] = (),
    vague: bool = False,
    look: Look = PLAIN,
) -> str:
    """Draw comparison.csv, whose reference rows come last. `vague` intervals are not shown."""
    records, alert = rows.to_dict("records"), " ".join(doubts)
    if rows["cost"].isna().all():
        answer = Answer("The variants are planned, but not compared.", [], [], alert)
        return render(__name__, "comparison.html", answer=answer, notes=notes, variants=[])
    if capped := any(row.get("turned_away") for row in records):
        lost = [name for name in rows if name.startswith("lost")]
        records = [row | {"unserved" + name[4:]: row[name] for name in lost} for row in records]
    planned = sum(not row["reference"] for row in records)
    variants = [
        _variant(row, chr(ord("A") + number - planned) if row["reference"] else str(number + 1))
        for number, row in enumerate(records)
    ]
    best, unit = min(variants[:planned], key=lambda v: v.mean("cost")), distance_unit(geographic)
    answer = replace(_answer(variants[:planned], best, unit), alert=alert)
    if capped:
        answer.sentences.append("Here the unserved include those whom caps turn away.")
    return render(
        __name__,
        "comparison.html",
        answer=answer,
        lateness="late" in rows,
        vague=vague,
        currency=look.currency,
        notes=notes,
        variants=variants,
        best=best,
        unit=unit,
        across=number_axis(_ends(variants, "distance", vague)),
        up=number_axis(_ends(variants, "unserved", vague)),
    )


def _variant(row: Mapping[str, Any], mark: str) -> Variant:
    def estimate(column: str) -> Estimate:
        return Estimate(row[column], row[f"{column}_low"], row[f"{column}_high"])

    return Variant(
        mark,
        variant_name(row["variant"]),
        bool(row["reference"]),
        {measure: estimate(measure) for measure in _MEASURES},
        {measure: estimate(f"{measure}_change") for measure in _MEASURES},
        row["first_choice"],
        row.get("late", math.nan),
        row.get("overrun_share", math.nan),
    )


def _ends(variants: list[Variant], measure: str, vague: bool) -> list[float]:
    if vague:
        return [variant.mean(measure) for variant in variants]
    return [end for v in variants for end in (v.figures[measure].low, v.figures[measure].high)]


def _answer(variants: list[Variant], best: Variant, unit: str) -> Answer:
    first = variants[0]
    result = (
        f"{count(best.mean('unserved'), 'order')} a week unserved, "
        f"with {figure(best.mean('distance'))} {unit} of driving"
    )
    if len(variants) == 1:
        return Answer(f"The plan ({first.name}) leaves {result}.", [], [])
    sentences = []
    if best is not first:
        changes = trade(best.changes["unserved"], best.changes["distance"], unit)
        sentences.append(f"Against “{first.name}”, it {changes}.")
    gaps = [v.changes["cost"] for v in ([best] if best is not first else variants[1:])]
    if any(gap.low <= 0 <= gap.high for gap in gaps):
        sentences.append("Its lead in cost is small enough to be chance.")
    sentences.append(
        "Cost counts what the config prices, such as distance and unserved orders. "
        "What a narrower window is worth to you is not in it."
    )
    fullest = min(variants, key=lambda v: (v.mean("unserved"), v.mean("distance")))
    shortest = min(variants, key=lambda v: (v.mean("distance"), v.mean("unserved")))
    cards = [
        Card(
            "Fewest unserved orders",
            figure(fullest.mean("unserved")),
            "a week",
            (fullest.name, f"It drives {figure(fullest.mean('distance'))} {unit} a week"),
        ),
        Card(
            "Least distance",
            figure(shortest.mean("distance")),
            f"{unit} a week",
            (shortest.name, f"It leaves {count(shortest.mean('unserved'), 'order')} unserved"),
        ),
    ]
    return Answer(
        f"The cheapest of {len(variants)} variants is “{best.name}”: {result}.", sentences, cards
    )


def variant_name(label: str) -> str:
    """The label is a list such as `windows.width=2h, fleet.vehicles=8`. Rare keys stay as typed."""
    return ", ".join(map(_phrase, label.split(", ")))


def _phrase(setting: str) -> str:
    for pattern, phrase in _PHRASES.items():
        if match := re.fullmatch(pattern, setting):
            return match.expand(phrase)
    return setting
