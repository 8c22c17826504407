import numpy as np
import pytest

from planner.model.calendar import Calendar, Day
from planner.model.demand import Amount, Demand, Grid, Orders
from planner.model.fleet import Vehicle
from planner.model.problem import Problem, Zone
from planner.model.travel import Travel
from planner.solvers.demand.average import average_week
from planner.solvers.demand.profile import profile
from planner.solvers.demand.rates import rates
from planner.solvers.demand.scenarios import as_scenario, real_weeks, sample, scenario
from planner.solvers.demand.source import source


def problem(origin, zones, preferences=(1, 1, 1), scale=1.0):
    van = (Vehicle("van", 100, 480, 960),)
    days = Calendar(
        Day(n, 480, 960, van, w) for n, w in zip(("Mon", "Tue", "Wed"), preferences, strict=True)
    )
    demand = Demand(origin, size=Amount(2, 5), service=Amount(20, 5), scale=scale)
    return Problem(
        days, tuple(Zone(str(z), (), ()) for z in range(zones)), (0, 0), demand, Travel(30)
    )


def history(counts):
    """Orders from a table of weeks by zones."""
    week, zone = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    points, blank = np.column_stack([zone, np.arange(len(zone))]) * 1.0, np.full(len(zone), np.nan)
    return Orders(week, len(counts), zone, points, blank, 10.0 + zone)


def zone_counts(drawn, zones):
    weeks = np.repeat(np.arange(len(drawn.weeks)), drawn.weeks["count"])
    cells = np.bincount(weeks * zones + drawn.customers["zone"], minlength=len(drawn.weeks) * zones)
    return cells.reshape(-1, zones)


GRID = problem(Grid(2, 3, 500, 40), 6)


def test_a_scenario_depends_on_its_seed_and_number_alone():
    among_others = as_scenario(GRID, sample(source(GRID), 7, [9, 4, 1]), 1)
    alone = scenario(GRID, 7, 4)
    assert all(
        np.array_equal(vars(alone)[name], value) for name, value in vars(among_others).items()
    )
    assert not np.isin(alone.point, scenario(GRID, 8, 4).point).any()


def test_the_grid_has_poisson_weeks_and_customers_inside_their_zones():
    drawn = sample(source(GRID), 0, range(2000))
    assert drawn.weeks["count"].mean() == pytest.approx(40, rel=0.005)
    assert drawn.weeks["count"].var() == pytest.approx(40, rel=0.03)
    customers = drawn.customers
    assert np.array_equal(customers["y"] // 500 * 3 + customers["x"] // 500, customers["zone"])
    assert customers["service"].std() == pytest.approx(5, rel=0.02)
    # The mean of a normal law with mean 2 and deviation 5, cut off at zero.
    assert customers["size"].min() >= 0 and customers["size"].mean() == pytest.approx(
        4.809, rel=0.02
    )


def test_days_are_ranked_in_proportion_to_their_weights():
    ranking = scenario(problem(Grid(1, 1, 1, 20_000), 1, preferences=(6, 3, 1)), 0, 0).ranking
    assert np.bincount(ranking[:, 0]) / len(ranking) == pytest.approx([0.6, 0.3, 0.1], abs=0.012)
    assert (ranking[ranking[:, 0] == 0, 1] == 1).mean() == pytest.approx(0.75, abs=0.015)


@pytest.mark.parametrize("zones_vary", [False, True])
def test_a_history_keeps_its_spread_of_volume_and_of_each_zone(zones_vary):
    rng = np.random.default_rng(0)
    means = rng.gamma(20, 1, (60, 1)) * (
        rng.gamma(8, 1 / 8, (60, 25)) if zones_vary else np.ones(25)
    )
    real = rng.poisson(means)
    drawn = zone_counts(sample(source(problem(history(real), 25)), 0, range(1500)), 25)
    assert real.sum(axis=1).std() > 3 * real.sum(axis=1).mean() ** 0.5
    assert drawn.sum(axis=1).mean() == pytest.approx(real.sum(axis=1).mean(), rel=0.005)
    assert drawn.sum(axis=1).std() == pytest.approx(real.sum(axis=1).std(), rel=0.02)
    assert drawn.var(axis=0).mean() == pytest.approx(real.var(axis=0).mean(), rel=0.06)


def test_a_single_week_of_history_still_varies_and_scales():
    counts = sample(
        source(problem(history(np.array([[30, 20]])), 2, scale=2)), 0, range(3000)
    ).weeks["count"]
    assert (counts.mean(), counts.var()) == pytest.approx((100, 100), rel=0.08)


def test_real_weeks_are_replayed_whole_with_new_rankings():
    real = np.array([[9, 3], [0, 0], [2, 5]])
    drawn = real_weeks(source(problem(history(real), 2)), 0, range(6))
    assert np.array_equal(zone_counts(drawn, 2), np.vstack([real, real]))
    assert np.array_equal(drawn.customers["service"], 10 + drawn.customers["zone"])
    assert not np.array_equal(*np.split(drawn.tastes["keys"], 2))


def test_the_average_week_has_the_mean_counts_and_services():
    grid = problem(Grid(2, 2, 500, 32), 4)
    week = average_week(grid, rates(grid), 0)
    assert zone_counts(week, 4).tolist() == [[8] * 4] and set(week.customers["service"]) == {20}


def test_zone_centres_hold_across_the_date_line():
    points, blank = np.array([[-17.0, 179.9], [-17.0, -179.7]]), np.full(2, np.nan)
    orders = Orders(np.zeros(2, int), 1, np.zeros(2, int), points, blank, blank)
    centre = profile(Demand(orders, Amount(1), Amount(1)), 1, geographic=True).centre[0]
    assert centre == pytest.approx([-17, -179.9])
