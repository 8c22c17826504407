"""`route` says when more time would help. Effort is set in rounds, so no test is timed."""

import json

import numpy as np
import pytest

from planner.jobs.cli import run
from planner.model.control import Deadline
from planner.model.fleet import Vehicle
from planner.model.routes import RoutingProblem
from planner.solvers.risk.criterion import Criterion
from planner.solvers.risk.parameters import SearchParameters
from planner.solvers.risk.search import loop
from planner.solvers.risk.solve import Request, least_risk
from planner.solvers.risk.sources import stated_traffic
from planner.solvers.routing import solve as router


def town(orders, vans):
    rng = np.random.default_rng(orders + vans)
    points = np.vstack([[0, 0], rng.normal(0, 4, (orders + 1, 2))[1:]])
    km = 1.3 * np.linalg.norm(points[:, None] - points, axis=2)
    opens = 480 + 60.0 * rng.integers(0, 6, orders + 1)
    service, size = rng.uniform(6, 14, orders + 1), rng.integers(5, 15, orders + 1) * 1.0
    fleet = tuple(Vehicle(str(van), 400, 480, 960) for van in range(vans))
    return RoutingProblem(km, 2 * km, opens, opens + 180, service, size, fleet, 50.0)


@pytest.mark.parametrize(
    ("orders", "vans", "rounds", "settled"),
    [(150, 5, 500, False), (150, 5, 8000, False), (25, 2, 8000, True)],
)
def test_routes_have_settled_unless_a_longer_search_is_clearly_better(
    monkeypatch, orders, vans, rounds, settled
):
    problem, search = town(orders, vans), router._search
    longer = router.solve(problem, rounds=64_000, seed=9)
    monkeypatch.setattr(
        router, "_search", lambda day, seed, given, *rest: search(day, seed, given or rounds, *rest)
    )
    found = [router.solve_and_judge(problem, seed=seed) for seed in range(20)]
    cost = np.mean([routes.distance + 50 * len(routes.unserved) for routes, _ in found])
    least = longer.distance + 50 * len(longer.unserved)
    assert cost < 1.03 * least if settled else cost > 1.1 * least
    # Two searches agree by chance for about one seed in eight.
    assert sum(verdict is settled for _, verdict in found) >= 15


@pytest.mark.parametrize(
    ("rounds", "exact", "settled"), [(300, False, True), (1, False, False), (1, True, True)]
)
def test_a_short_search_for_low_risk_settles_only_by_proof(monkeypatch, rounds, exact, settled):
    monkeypatch.setattr(loop, "SEARCH", SearchParameters(timed_rounds=rounds, patience=3))
    problem = town(6, 1)
    cheapest, traffic = router.solve(problem), stated_traffic(problem.minutes, "gamma", 0.3, 0.1)
    request = Request(Criterion("stochastic-window", width=2), 1.2 * cheapest.distance, exact)
    outcome = least_risk(problem, cheapest, traffic, request, jobs=1, deadline=Deadline(3600))
    assert outcome.settled is settled


@pytest.mark.parametrize("risk", [(), ("--risk", "lateness")])
@pytest.mark.parametrize("limit", [(), ("--time-limit", 0)])
def test_the_summary_the_terminal_and_the_report_agree(root, tmp_path, capsys, risk, limit):
    lines = (root / "scenarios/tuesday.csv").read_text().splitlines()
    (tmp_path / "day.csv").write_text("\n".join(lines[:9]))
    files = tmp_path / "day.csv", "--config", root / "configs/town.yaml"
    assert run(["route", *files, *risk, *limit, "--out", tmp_path / "out"]) == 0
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    page = (tmp_path / "out/report.html").read_text()
    told = [
        not summary["settled"],
        any("Try --time-limit" in warning for warning in summary["warnings"]),
        "NOT SETTLED" in capsys.readouterr().out,
        'role="alert">The search has not settled' in page,
    ]
    assert told == [bool(limit)] * 4
