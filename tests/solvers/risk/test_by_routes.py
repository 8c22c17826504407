"""The proof by listing routes, where a plan has many routes or the lists grow too long."""

import functools
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from planner.model.fleet import Vehicle
from planner.model.routes import Routes
from planner.solvers.engine.compiled import lean_kernel
from planner.solvers.risk.criterion import NAMES, Criterion
from planner.solvers.risk.day import prepare
from planner.solvers.risk.exact import enumeration, partitioning, solve
from planner.solvers.risk.exact.index_bound import least_index, set_out, tangent_tables
from planner.solvers.risk.tours import tour_risks
from planner.solvers.routing.checker import timetable, tour_faults
from planner.solvers.routing.solve import solve as cheapest_routes


def many_vans(small_day, seed, booked):
    case = small_day(seed, 8, booked)
    case.tighten(20)
    vans = tuple(Vehicle(str(k), 3, 0, 160) for k in range(5))
    case.problem = replace(case.problem, vehicles=vans, size=np.ones(9))
    return case, cheapest_routes(case.problem, rounds=300)


def least_by_brute_force(case, criterion, budget):
    """Every split of the customers into five routes or fewer, each in every order."""
    van = case.problem.vehicles[0]

    @functools.cache
    def orders(members):
        tours = [
            tour
            for tour in permutations(members)
            if not (criterion.punctual and tour_faults(case.problem, van, tour))
        ]
        distances = [timetable(case.problem, van, tour).distance for tour in tours]
        risks = [sum(case.risks(criterion, van, tour)) for tour in tours]
        return np.array([distances, risks]).T

    @functools.cache
    def plans(left, vans):
        found = [np.zeros((0 if left else 1, 2))]
        for size in range(3 if left and vans else 0):
            for others in combinations(left[1:], size):
                rest = plans(tuple(place for place in left[1:] if place not in others), vans - 1)
                found.append((orders((left[0], *others))[:, None] + rest).reshape(-1, 2))
        return np.vstack(found)

    distance, risk = plans(tuple(range(1, 9)), 5).T
    return risk[distance <= budget].min()


@pytest.mark.parametrize(("seed", "booked"), [(3, True), (4, False)])
@pytest.mark.parametrize("name", NAMES)
def test_plans_of_three_to_five_routes_match_brute_force(
    small_day, monkeypatch, name, seed, booked
):
    monkeypatch.setattr(solve, "branch_and_cut", None)
    (case, cheapest), criterion = many_vans(small_day, seed, booked), Criterion(name, width=8)
    budget = 1.3 * cheapest.distance
    proof = solve.prove(
        prepare(case.problem, cheapest, case.traffic, criterion), budget, cheapest.tours
    )
    least = least_by_brute_force(case, criterion, budget)
    assert least < case.risk(criterion, cheapest.tours)
    assert proof.optimal and case.distance(proof.tours) <= budget
    assert sorted(place for tour in proof.tours for place in tour) == list(range(1, 9))
    assert case.risk(criterion, proof.tours) == pytest.approx(least, rel=2e-4, abs=1e-9)


@pytest.mark.parametrize(
    ("module", "limit"),
    [(enumeration, "most_routes"), (enumeration, "most_paths"), (partitioning, "most_nodes")],
)
def test_where_it_gives_up_the_bound_holds_and_branch_and_cut_goes_on(
    small_day, monkeypatch, module, limit
):
    case, criterion = small_day(2, 6), Criterion("sri")
    cheapest = cheapest_routes(case.problem, rounds=300)
    day, budget = prepare(case.problem, cheapest, case.traffic, criterion), 1.25 * cheapest.distance
    least = solve.prove(day, budget, cheapest.tours).risk
    monkeypatch.setattr(
        module,
        "ENUMERATION",
        module.ENUMERATION._replace(**{limit: 4 if limit == "most_routes" else 1}),
    )
    proof = solve.prove(day, budget, cheapest.tours)
    assert proof.optimal and proof.risk == pytest.approx(least)
    monkeypatch.setattr(solve, "branch_and_cut", lambda bounds, budget, proof, deadline: proof)
    proof = solve.prove(day, budget, cheapest.tours)
    assert not proof.optimal and 0 < proof.bound <= least


@lean_kernel
def bound_indices(measure, path, opens, closes, tables, indices):
    set_out(opens, tables[0])
    for k in range(len(indices)):
        bounds = least_index(measure, tables[k], path[k], path[k + 1], closes, tables[k + 1])
        indices[k] = bounds[0]


@pytest.mark.parametrize("booked", [False, True])
def test_tangents_never_overstate_an_index_and_are_close_without_waits(small_day, booked):
    rng, ratios = np.random.default_rng(0), []
    for seed, width in enumerate([4, 12, 30, 12]):
        case = small_day(seed, 8, booked)
        if seed == 3:
            case.vary_service(0.4)
        everyone = Routes((tuple(range(1, 9)), ()), (), 0.0)
        day = prepare(case.problem, everyone, case.traffic, Criterion("robust-window", width=width))
        measure = day.measure._replace(legs=tangent_tables(day))
        for _ in range(40):
            tour = (rng.permutation(8)[:5] + 1).tolist()
            exact, lower = tour_risks(day, 0, tour), np.zeros(6)
            tables = np.zeros((7, measure.legs.shape[1]))
            bound_indices(measure, np.array([0, *tour, 0]), 0.0, 160.0, tables, lower)
            assert (lower <= exact * (1 + 1e-6) + 1e-9).all()
            ratios += [a / b for a, b in zip(lower, exact, strict=True) if 1 < b < 50]
    assert len(ratios) > 100
    assert np.median(ratios) > 0.9 if booked else min(ratios) > 0.95
