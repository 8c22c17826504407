"""Turn the cheapest routes into the least risky ones within a budget, and score them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Itinerary, Routes, RoutingProblem
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.day import Day, distance_of, prepare, stops
from planner.solvers.risk.exact.proof import Proof
from planner.solvers.risk.exact.solve import prove
from planner.solvers.risk.parameters import RISK
from planner.solvers.risk.radius import cross_validate
from planner.solvers.risk.scores import Score, score, seconds_to_score
from planner.solvers.risk.search.loop import Searched, search
from planner.solvers.risk.traffic import Traffic


@dataclass(frozen=True)
class Request:
    """Budgets are costs in units of distance, and none may be below that of the cheapest routes."""

    criterion: Criterion
    budget: float
    exact: bool = False
    choose_radius: bool = False
    other_budgets: Sequence[float] = ()
    other_widths: Sequence[float] = ()
    leave_later: bool = False


@dataclass(frozen=True)
class TradeOff:
    """`width` is None where it is the request's own."""

    budget: float
    width: float | None
    score: Score


@dataclass(frozen=True)
class Outcome:
    """`thinned` says that some arcs were left out, so that a proof holds only without them."""

    chosen: Score
    cheapest: Score
    radius: float
    validation: dict[float, float]
    remedy: Score | None
    proof: Proof | None
    thinned: bool
    trade_offs: list[TradeOff]
    settled: bool
    """It is true if every plan has been searched for long enough, or proved to be the best."""


def least_risk(
    problem: RoutingProblem,
    cheapest: Routes,
    traffic: Traffic,
    request: Request,
    *,
    seed: int = 0,
    jobs: int | None = None,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> Outcome:
    """The customers that the cheapest routes leave unserved stay unserved."""
    deadline, criterion = deadline or Deadline(), request.criterion
    most = min(RISK.most_sampled, deadline.remaining * RISK.sampled_a_second)
    day = prepare(problem, cheapest, traffic, criterion, most)
    if deadline.limited and not deadline.passed:
        scored = (2 + len(request.other_budgets)) * (1 + len(request.other_widths))
        deadline = deadline.less(scored * seconds_to_score(day, traffic, cheapest))
    validation = {}
    if request.choose_radius and len(day.served):
        validation = cross_validate(
            day, cheapest, request.budget,
            seed=seed, jobs=jobs, deadline=deadline.share(RISK.radius_share),
            progress=lambda stage, done: progress(stage, RISK.radius_share * done),
        )  # fmt: skip
        radius = min(validation, key=validation.__getitem__, default=criterion.radius)
        day = day._replace(measure=day.measure._replace(radius=float(radius)))
    days: dict[float | None, Day] = {None: day}
    for width in request.other_widths:
        widened = stops(problem, replace(criterion, width=width))
        if (widened != day.measure.stops).any():
            days[width] = day._replace(measure=day.measure._replace(stops=widened))
    budgets = sorted({request.budget, *request.other_budgets})
    points = [(width, budget) for width in days for budget in budgets]
    asked = (None, request.budget)
    # The plan that was asked for gets as much time as a few points of the sweep.
    shares = [3 if point == asked else 1 for point in points]
    chosen_by = RISK.radius_share if request.choose_radius else 0.0
    searched_by = chosen_by + (1 - chosen_by) * (RISK.search_share if request.exact else 1.0)
    searching = deadline.share(RISK.search_share if request.exact else 1.0)
    found: dict[tuple[float | None, float], Searched] = {}
    for index, (own_width, budget) in enumerate(points):

        def advance(stage: str, done: float, index: int = index) -> None:
            done = (sum(shares[:index]) + done * shares[index]) / sum(shares)
            progress(stage, chosen_by + (searched_by - chosen_by) * done)

        # A larger budget starts from the last one's routes, so its risk is never higher.
        start = found[points[index - 1]].least_risk.routes if budget > budgets[0] else None
        limit = searching.share(shares[index] / sum(shares[index:]))
        found[own_width, budget] = search(
            days[own_width], cheapest, budget,
            start=start, seed=seed, jobs=jobs, deadline=limit, progress=advance,
        )  # fmt: skip
    plans = {point: searched.least_risk.routes for point, searched in found.items()}
    unsettled = {point for point, searched in found.items() if not searched.settled}
    proof = None
    if request.exact:
        progress("Proving the least risk", searched_by)
        budget = max(request.budget, plans[asked].cost)
        proof = prove(day, budget, plans[asked].tours, deadline)
        starts = tuple(Itinerary(float(van.opens)) for van in problem.vehicles)
        plans[asked] = Routes(proof.tours, cheapest.unserved, distance_of(day, proof.tours), starts)
        if not day.thinned and proof.closed:
            unsettled.discard(asked)
    scores = {}
    for own_width, own_day in days.items():
        baseline, *rest = score(
            own_day,
            traffic,
            [cheapest, *(plans[own_width, b] for b in budgets)],
            request.leave_later,
        )
        scores[own_width] = baseline, dict(zip(budgets, rest, strict=True))
    trade_offs = [TradeOff(budget, width, scores[width][1][budget]) for width, budget in points]
    remedy = found[asked].remedy
    return Outcome(
        chosen=scores[None][1][request.budget],
        cheapest=scores[None][0],
        radius=day.measure.radius,
        validation=validation,
        remedy=score(day, traffic, [remedy.routes])[0] if remedy else None,
        proof=proof,
        thinned=day.thinned,
        trade_offs=trade_offs if request.other_budgets or request.other_widths else [],
        settled=not unsettled,
    )
