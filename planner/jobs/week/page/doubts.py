"""Say what a reader must know before trusting a schedule's figures."""

from collections.abc import Sequence

from planner.io.pages.wording import count, figure, signed
from planner.model.evaluation import FEW_WEEKS, Behaviour, Evaluation


def doubts(evaluation: Evaluation) -> list[str]:
    effort, weeks = evaluation.effort, len(evaluation.cost)
    rounds = count(effort.rounds, "routing round")
    found = [cut] if (cut := time_doubt(evaluation)) else []
    if effort.withheld:
        return found
    if effort.far_off:
        found.append(
            f"The figures have not settled, and may be far too high: {rounds} are too few for "
            "days of this size. Raise search.final_rounds, or leave it out."
        )
    elif effort.brief_rounds and not effort.settled:
        found.append(
            f"The figures have not settled: more than {rounds} a day may lower them by over 3%, "
            "which their intervals allow for. Raise --time-limit."
        )
    elif not effort.settled:
        found.append(
            f"The figures have not settled. Going from {effort.fewer_rounds:,} to {rounds} a day "
            f"changed a week's unserved orders by {signed(effort.unserved_moved)} and its distance "
            f"by {signed(effort.distance_moved)}, and more may change them as much again. "
            "Raise --time-limit or search.final_rounds."
        )
    if evaluation.vague:
        found.append(
            f"The figures rest on only {count(weeks, 'week')}, too few for intervals of any use, "
            "so none is shown. They may be far off, and may miss the rare busy week."
        )
    elif weeks < FEW_WEEKS and not effort.brief_rounds:  # Two levels seek out the busy weeks.
        found.append(
            f"The figures rest on only {count(weeks, 'week')}, which may miss the rare busy week "
            "that leaves orders unserved."
        )
    return found


def plain_doubts(evaluation: Evaluation) -> list[str]:
    """Say the same for the top of a page, whose reader has no use for rounds or keys."""
    effort, found = evaluation.effort, []
    if effort.withheld:
        enough = f" of {effort.enough_seconds:.0f} seconds" if effort.enough_seconds else ""
        return [f"The figures are withheld: they need a longer time limit{enough}."]
    if evaluation.cut_short:
        found.append("The time limit cut the scoring short, so the figures may be too low.")
    if not effort.settled:
        much = "far" if effort.far_off else "a few percent"
        found.append(f"The figures have not settled, and may be {much} too high.")
    if evaluation.vague or (len(evaluation.cost) < FEW_WEEKS and not effort.brief_rounds):
        weeks = count(evaluation.weeks, "week")
        found.append(f"The figures rest on only {weeks}, which may miss the rare busy week.")
    return found


def time_doubt(evaluation: Evaluation) -> str | None:
    """Say how the time limit cut the scoring short, if it did."""
    effort = evaluation.effort
    if not len(evaluation.cost) or (effort.withheld and effort.brief_rounds):
        what = "The figures are withheld. The time limit ran out before enough days were routed."
    elif effort.withheld:
        what = (
            "The figures are withheld. The time limit left "
            f"{count(effort.rounds, 'routing round')} a day, which for days of this "
            "size would put them far too high."
        )
    elif evaluation.cut_short:
        what = (
            "The time limit cut the scoring short. Busy weeks take longest to route, so the "
            "figures may be too low."
        )
    else:
        return None
    enough = f" to {effort.enough_seconds:.0f}" if effort.enough_seconds else ""
    return f"{what} Raise --time-limit{enough}, or use `planner evaluate` with no limit."


def behaviour_doubts(rows: Sequence[Behaviour], cure: bool = True) -> list[str]:
    advice = (
        " If they might, plan for that: "
        "customers.impatience takes a list, such as [0, 0.5, soonest]."
    )
    how = {"random": "chose their day at random", "soonest": "took the soonest day"}
    return [
        f"If customers {how[row.name]}, this schedule would lose {figure(row.unserved.mean)} "
        f"orders a week, not {figure(planned.mean)}.{advice * cure}"
        for row in rows
        if row.much_worse and row.unserved and (planned := rows[0].unserved)
    ]
