"""The surrogate, against sums written out plainly and against days that it never saw."""

import numpy as np
import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.common_random_numbers import ROUTED
from planner.solvers.schedule.recourse.mean_choice import mean_choices
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.search import annealing
from planner.solvers.schedule.search.choices import choices
from planner.solvers.schedule.search.common_sample import plan_costs
from planner.solvers.schedule.search.learning import learn
from planner.solvers.schedule.search.race_tasks import Step
from planner.solvers.schedule.search.replanning import within_limit
from planner.solvers.schedule.search.start import construct
from planner.solvers.schedule.surrogate.features import FEATURES, LOAD
from planner.solvers.schedule.surrogate.regression import Surrogate
from planner.solvers.schedule.surrogate.town import day_minutes, geography, nearest_zones, town
from planner.solvers.schedule.surrogate.visits import new_visits

CHOOSY = {
    "customers": {"impatience": [0.3, "soonest"], "times": {"12:00": 2}, "leave": 0.5},
    "costs.left": 10,
    "windows.per_day": 2,
}


@pytest.fixture(scope="module", params=[{}, CHOOSY], ids=["plain", "choosy"])
def learnt(root, request):
    problem = load_case(root / "configs" / "town.yaml", request.param).problem
    surrogate, plans = Surrogate.of(problem, None), [construct(problem, 0)]
    for number in range(4):
        step = Step(number, 3e5, None, 0)
        surrogate, plans, _ = learn(surrogate, plans, step, number / 9, Workers(2))
    return Surrogate.of(problem, surrogate.stored)


def annealed(surrogate, seed, work, temperature):
    problem, weights = surrogate.problem, surrogate.best
    given = construct(problem, seed), within_limit(choices(problem), None), weights
    shared = {"seed": seed, "work": work, "deadline": Deadline()}
    return annealing.anneal(problem, *given, (temperature, temperature / 10), **shared)


def predicted(surrogate, found):
    behaviours = len(surrogate.problem.customers.impatience)
    return surrogate.day_costs(found.features).sum() / behaviours + found.unrouted


def test_after_many_moves_the_running_sums_are_those_of_the_plan(learnt, monkeypatch):
    states, problem = [], learnt.problem
    monkeypatch.setattr(
        annealing, "new_visits", lambda *given: states.append(new_visits(*given)) or states[-1]
    )
    found, known, ready = annealed(learnt, 1, 3e4, 3.0), town(problem), prepared(problem)
    assert found.moves > 500
    assert states[0].days[0]["cost"] == pytest.approx(learnt.day_costs(found.features), rel=2e-3)

    shares, unrouted = mean_choices(ready.instance.prices, ready.demand, found.plan)
    assert found.unrouted == pytest.approx(unrouted.sum())
    zones, _, per_day = found.plan.shape
    visits = states[0].visits.reshape(len(shares), -1, zones, per_day)
    rates = shares.transpose(0, 2, 1) * known.zones["rate"]
    assert visits["rate"].sum(axis=3) == pytest.approx(rates, abs=1e-6)
    near = np.zeros((zones, zones, 4))
    near[np.repeat(range(zones), np.diff(known.starts)), known.pairs["zone"]] = known.pairs[
        "nearness"
    ]
    for day in visits.reshape(-1, zones * per_day):
        zone, day = np.flatnonzero(day["rate"]) // per_day, day[day["rate"] > 0]
        lag = (day["middle"] - day["middle"][:, None]) * 2 / (day["width"] + day["width"][:, None])
        times = [*(np.maximum(1 - abs(lag - step), 0) for step in (0, 0.67, -0.67)), lag * 0 + 1]
        around = np.einsum("tij,ijr,j->itr", times, near[zone][:, zone], day["rate"])
        assert day["around"] == pytest.approx(around.reshape(len(day), 16), abs=1e-4)


def test_it_ranks_plans_that_it_never_saw_and_annealing_on_it_pays(learnt):
    found = [annealed(learnt, seed, 3e4 * (seed % 2), 1.0) for seed in range(100, 116)]
    costs = plan_costs(learnt.problem, [f.plan for f in found], 20, range(150), Workers(2)).mean(1)
    assert np.corrcoef(costs, [predicted(learnt, each) for each in found])[0, 1] > 0.8
    assert costs[1::2].mean() < costs[::2].min()


def test_the_fit_finds_the_laws_that_generated_its_data(root):
    problem, rng = load_case(root / "configs" / "town.yaml").problem, np.random.default_rng(0)
    surrogate, orders = Surrogate.of(problem, None), town(problem).orders
    features = np.tile(annealed(surrogate, 0, 0, 1.0).features[0], (300, 1))
    features[:, :2] += rng.normal(0, 0.3, (300, 2))
    assert features.shape[1] == FEATURES
    routed = np.zeros((300, 40), dtype=ROUTED)
    routed["orders"], routed["weight"] = 1000, 1
    work = features[:, LOAD, None] + rng.normal(0, 0.2, routed.shape)
    routed["service"] = work * day_minutes(problem) - 1000 * geography(problem).leg
    overload = work - features[0, LOAD] + 0.2 * (features[:, :1] - features[:, 0].mean())
    softness = 0.3 / orders**0.5
    routed["unserved"] = 0.8 * orders * softness * np.logaddexp(0, overload / softness)
    routed["expected"] = 1000 - routed["unserved"]
    routed["cost"] = 70 + 12 * features[:, 1:2] + rng.normal(0, 1, routed.shape)
    routed["cost"] += 50 * routed["unserved"]
    for _ in range(3):
        surrogate = surrogate.fitted(features, routed)
    assert surrogate.distance.mean()[:2] == pytest.approx([0, 12], abs=0.15)
    assert surrogate.overload.mean()[:2] == pytest.approx([0.2, 0], abs=0.01)


def test_the_nearest_zones_are_those_of_a_full_sort():
    centres = np.random.default_rng(0).random((50, 2))
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    assert np.array_equal(nearest_zones(centres, 7), apart.argsort(axis=1)[:, :7])
