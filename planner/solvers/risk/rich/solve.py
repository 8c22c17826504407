"""As `risk.solve`, for a rich fleet."""

import math
from dataclasses import replace

import numpy as np

from planner.model.control import Deadline, Progress, no_progress
from planner.model.routes import Routes
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.parameters import BUFFERS, RISK, SEARCH
from planner.solvers.risk.rich.scores import Scorer
from planner.solvers.risk.rich.search import BufferSearch
from planner.solvers.risk.solve import Outcome, Request, TradeOff


def least_rich_risk(
    scorer: Scorer,
    cheapest: Routes,
    request: Request,
    spread: float | None,
    *,
    seed: int = 0,
    deadline: Deadline | None = None,
    progress: Progress = no_progress,
) -> Outcome:
    """`spread` sets the margin of departures. With none, they are the router's own."""
    deadline, criterion, validation = deadline or Deadline(), scorer.criterion, {}
    if request.choose_radius:
        limit = deadline.share(RISK.radius_share)
        validation = _cross_validate(scorer, cheapest, request.budget, spread, seed, limit)
        radius = min(validation, key=validation.__getitem__, default=criterion.radius)
        criterion = replace(criterion, radius=radius)
    widths = [None, *(w for w in request.other_widths if np.any(w != criterion.width))]
    budgets, trade_offs = sorted({request.budget, *request.other_budgets}), []
    left, settled, remedy = len(widths) * len(budgets), True, None
    for width in widths:
        own = replace(
            scorer, criterion=criterion if width is None else replace(criterion, width=width)
        )
        search, best = BufferSearch(own, cheapest, spread, seed), None
        if width is None:
            watch = Deadline()
            baseline = own.score(search.cheapest.routes)
            deadline = deadline.less(watch.elapsed)  # The last plan takes as long to score.
        for budget in budgets:
            limit, left, search.trials = (
                deadline.share((1 - SEARCH.remedy_share) / left),
                left - 1,
                0,
            )
            best = search.run(budget, limit, best, progress=progress)
            trade_offs.append(TradeOff(budget, width, own.score(best.routes)))
            settled &= search.trials >= min(
                BUFFERS.settled_trials * own.problem.customers, BUFFERS.most_trials
            )
            if (width, budget) == (None, request.budget):
                chosen = trade_offs[-1].score
                if best.rank[0] and not deadline.passed:
                    remedy = own.score(
                        search.run(math.inf, deadline.share(1 / (left + 1)), best).routes
                    )
    swept = trade_offs if request.other_budgets or request.other_widths else []
    return Outcome(
        chosen, baseline, criterion.radius, validation, remedy, None, False, swept, settled
    )


def _cross_validate(
    scorer: Scorer,
    cheapest: Routes,
    budget: float,
    spread: float | None,
    seed: int,
    deadline: Deadline,
) -> dict[float, float]:
    """As `risk.radius.cross_validate`."""
    depot, minutes = np.zeros(1, dtype=np.int64), []
    samples = np.arange(scorer.driving.training(depot, depot).shape[1])
    for number, fold in enumerate(np.array_split(samples, RISK.folds)):
        if deadline.passed:
            break
        judge, row, first = replace(scorer, criterion=Criterion("lateness"), columns=fold), [], None
        for index, radius in enumerate(RISK.radii):
            if deadline.passed:
                break
            criterion = replace(scorer.criterion, radius=radius)
            own = replace(scorer, criterion=criterion, columns=np.setdiff1d(samples, fold))
            search = BufferSearch(own, cheapest, spread, seed)
            effort = RISK.next_radius_effort if first else RISK.first_radius_effort
            limit = deadline.share(1 / ((RISK.folds - number) * len(RISK.radii) - index))
            best = search.run(
                budget, limit, first and search.candidate(first.padded, first.routes), effort
            )
            first = first or best
            row.append(
                sum(
                    judge.risks(v, best.routes.tours[v], t.plan).sum()
                    for v, t in best.tours.items()
                )
            )
        else:
            minutes.append(row)
    return dict(zip(RISK.radii, np.mean(minutes, axis=0).tolist(), strict=True)) if minutes else {}
