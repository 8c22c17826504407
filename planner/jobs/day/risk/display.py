"""Print the figures of `planner route --risk`."""

from collections.abc import Mapping
from typing import Any

from planner.io.terminal.display import say, say_table

_ROWS = {
    "distance": ("Distance", "{:,.1f}"),
    "risk": ("Risk in training", "{:,.3f}"),
    "late_probability": ("Stops late, expected", "{:.3f}"),
    "late_minutes": ("Minutes late, expected", "{:,.2f}"),
    "worst_late_probability": ("Worst stop: chance late", "{:.1%}"),
    "worst_late_minutes": ("Worst stop: minutes late", "{:,.2f}"),
    "late_on_average": ("Stops late on average", "{}"),
    "waiting": ("Minutes of waiting", "{:,.0f}"),
    "windows_kept": ("Promises kept", "{:.1%}"),
    "minutes_outside": ("Minutes outside promises", "{:,.2f}"),
}
_SWEPT = {
    "width": ("Width", "{:g}"),
    "budget": ("Budget", "{:g}"),
    "distance": ("Distance", "{:,.1f}"),
    "risk": ("Risk", "{:,.3f}"),
    "late_probability": ("Stops late", "{:.3f}"),
    "late_minutes": ("Minutes late", "{:,.2f}"),
    "windows_kept": ("Promises kept", "{:.1%}"),
}


def show_risk(risk: Mapping[str, Any]) -> None:
    plans = risk["routes"], risk["cheapest"]
    rows = [
        (label, *(_cell(form, plan[key]) for plan in plans))
        for key, (label, form) in _ROWS.items()
        if key in plans[0]
    ]
    say()
    say_table((f"--risk {risk['criterion']}", "These routes", "Cheapest routes"), rows)
    say()
    say(
        f"{risk['cost_ratio'] - 1:.1%} more driving, of {risk['budget'] - 1:.1%} allowed. "
        f"Scored on {risk['travel']['held_out']:,} samples that were not trained on."
    )
    if not risk["service_varies"]:
        say("Only driving is random: these figures assume that service never varies.")
    if risk.get("cross_validation"):
        say(f"Cross-validation chose a radius of {risk['radius']:g}.")
    if not risk["finite"]:
        say(_obstacle(risk["obstacle"]))
    if exact := risk.get("exact"):
        say(_verdict(exact))
    if sweep := risk.get("trade_off"):
        shown = {key: column for key, column in _SWEPT.items() if key in sweep[0]}
        say()
        say_table(
            [label for label, _ in shown.values()],
            [[_cell(form, row[key]) for key, (_, form) in shown.items()] for row in sweep],
        )


def _cell(form: str, value: Any) -> str:
    return (
        "infinite"
        if value is None
        else form.format(len(value) if isinstance(value, list) else value)
    )


def _obstacle(obstacle: Mapping[str, Any]) -> str:
    text = f"NO FINITE RISK within the budget, at: {', '.join(obstacle['stops'])}."
    if obstacle["budget_needed"]:
        return f"{text} A budget of {obstacle['budget_needed']:g} would do."
    if obstacle["stops_at_any_budget"]:
        return f"{text} No budget was found that would do."
    return f"{text} Give it more time."


def _verdict(exact: Mapping[str, Any]) -> str:
    if exact["bound"] is None:
        return (
            "Proved: no plan that keeps the budget and is on time at mean speeds has finite risk."
        )
    verdict = "Proved optimal" if exact["optimal"] else f"Not proved ({exact['status']})"
    return f"{verdict}: bound {exact['bound']:,.3f}, gap {exact['gap']:.2%}."
