"""Declare and parse the flags of `planner route --risk`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from planner.model.errors import InputError


def _option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Routes for traffic")


_CRITERIA = "sri, lateness, probability, robust-window or stochastic-window"
Risk = Annotated[str | None, _option("--risk", "CRITERION", f"The risk to lower: {_CRITERIA}.")]
Budget = Annotated[
    float | None,
    _option(
        "--budget", "RATIO", "The most driving, over that of the cheapest routes. Default: 1.05."
    ),
]
MaxCost = Annotated[float | None, _option("--max-cost", "COST", "The budget as a cost instead.")]
Samples = Annotated[
    Path | None,
    _option("--samples", "FILE.npy", "Driving times: samples × stops × stops, depot first."),
]
TestSamples = Annotated[
    Path | None,
    _option("--test-samples", "FILE.npy", "Score on these, not on the last part of --samples."),
]
TravelModel = Annotated[
    Path | None, _option("--travel-model", "FILE", "Driving times as `planner fit` learnt them.")
]
Spread = Annotated[
    float | None, _option("--spread", "SHARE", "A leg's deviation over its mean. Default: 0.25.")
]
TripSpread = Annotated[
    float | None, _option("--trip-spread", "SHARE", "The deviation of a factor shared by all legs.")
]
Law = Annotated[
    str | None,
    _option("--law", "LAW", "lognormal (the default), normal, weibull, gamma or triangular."),
]
Training = Annotated[
    int | None,
    _option("--training", "N", "Samples to train on. Default: 200, or 3/4 of --samples."),
]
Width = Annotated[
    float | None, _option("--width", "MINUTES", "The width of each promised window. Default: 30.")
]
ServiceLevel = Annotated[
    float | None, _option("--service-level", "LEVEL", "For sri: from 0 to below 1. Default: 0.1.")
]
Radius = Annotated[
    str | None,
    _option("--radius", "MINUTES", "For sri: a number, or auto to cross-validate. Default: 0.5."),
]
Norm = Annotated[float | None, _option("--norm", "P", "For sri: 1 or more. Default: 1.")]
PerCustomer = Annotated[
    Path | None,
    _option("--per-customer", "FILE", "A table of order_id, service_level, window_width."),
]
Exact = Annotated[bool, _option("--exact", None, "Prove the least risk, or give a bound on it.")]
SweepBudget = Annotated[
    str | None, _option("--sweep-budget", "A,B,C", "Also try these budgets, for tradeoff.csv.")
]
SweepWidth = Annotated[
    str | None, _option("--sweep-width", "A,B,C", "Also try these widths, for tradeoff.csv.")
]


def numbers(flag: str, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} is {text}. Give numbers with commas between them.") from None


def radius(text: str | None) -> float | Literal["auto"] | None:
    try:
        return None if text is None else "auto" if text == "auto" else float(text)
    except ValueError:
        raise InputError(f"--radius is {text}. Give a number, such as 0.5, or auto.") from None
