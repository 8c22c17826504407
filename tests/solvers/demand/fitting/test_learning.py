import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
import yaml

from planner import draft_config, plan_schedule
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.solvers.demand.fitting.choices import Choices
from planner.solvers.demand.fitting.fit import fit_customers
from tests.solvers.demand.fitting.shoppers import DAYS, MONDAY, shop

UNEVEN = {"notice": 2, "order_days": {"Sun": 3, "Wed": 0.5}, "preferences": {"Sat": 3, "Mon": 0.5}}
EVENINGS = {8: 1, 12: 0.5, 17: 3}
EVERY_DAY = ["Mon Tue Wed Thu Fri"]


@pytest.fixture
def init(tmp_path):
    """The drafted config, which must load, and what the summary says of the customers."""

    def init(orders, **overrides):
        orders.to_csv(tmp_path / "orders.csv", index=False)
        draft = draft_config(
            tmp_path / "orders.csv", out=tmp_path, overwrite=True, overrides=overrides
        )
        load_case(draft.path)
        return yaml.safe_load(draft.path.read_text()), draft.summary["customers"]

    return init


def fitted(orders):
    """Without files, for many seeds."""
    date, ordered = (
        np.array([day.toordinal() - 719163 for day in orders[name]]) for name in ("date", "ordered")
    )
    zone, point = pd.factorize(orders.zone)[0], orders[["x", "y"]].to_numpy()
    choices = Choices(zone, point, date, 1.0 * (date - ordered), np.full(len(date), np.nan))
    return fit_customers(np.array([day.weekday() for day in orders.ordered]), choices)


@pytest.mark.parametrize("impatience", [0, 0.3, 0.8])
@pytest.mark.parametrize("habits", [{}, UNEVEN], ids=["even", "uneven"])
def test_init_recovers_the_behaviour(init, impatience, habits):
    config, fit = init(shop(impatience, **habits))
    customers, preferences = config["customers"], config["demand"]["preferences"]
    assert customers["impatience"] == pytest.approx(impatience, abs=0.1)
    assert customers["notice"] == habits.get("notice", 1)
    assert config["days"] == list(preferences) == DAYS[:6]
    for name, weights in (("order_days", customers["order_days"]), ("preferences", preferences)):
        for day, weight in weights.items():
            assert weight / weights["Thu"] == pytest.approx(habits.get(name, {}).get(day, 1), 0.3)
    assert not fit["left_out"] and list(fit["unknown"]) == ["times"]


def test_intervals_cover_the_truth_19_times_in_20():
    fits = [fitted(shop(0.3, orders=1000, seed=seed, **UNEVEN)) for seed in range(100)]
    mean_liking = (3 * 0.5) ** (1 / 6)
    for truth, found in (
        (0.3, [fit.impatience for fit in fits]),
        (3 / mean_liking, [fit.preferences[5] for fit in fits]),
        (7 * 3 / 8.5, [fit.order_days[6] for fit in fits]),
    ):
        assert 89 <= sum(each.low <= truth <= each.high for each in found) <= 99


@pytest.mark.parametrize("impatience", [0.3, math.inf])
def test_times_are_learnt_from_slots(init, impatience):
    customers = init(shop(impatience, times=EVENINGS))[0]["customers"]
    times = customers["times"]
    assert list(times) == ["08:00", "12:00", "17:00"]
    assert [times[time] / times["08:00"] for time in times] == pytest.approx([1, 0.5, 3], 0.15)
    assert customers["impatience"] == (pytest.approx(0.3, 0.15) if impatience < 9 else "soonest")


def test_windows_that_were_not_from_a_menu_give_no_times(init):
    orders = shop(0.3)
    orders["earliest"] = [f"{8 + row % 9}:{row % 59:02d}" for row in range(len(orders))]
    config, fit = init(orders)
    assert "too few orders each" in fit["unknown"]["times"]
    assert config["customers"]["impatience"] == pytest.approx(0.3, abs=0.05)


def test_slots_may_hold_the_only_dates_of_delivery(init):
    orders = shop(0.3, times=EVENINGS).rename(columns={"ordered": "Created at"})
    orders["slot"] = orders.pop("date").astype(str) + " " + orders.slot
    orders.loc[::4, "slot"] = ""
    config, fit = init(orders)
    assert config["customers"]["impatience"] == pytest.approx(0.3, abs=0.05)
    assert (config["customers"]["notice"], fit["left_out"]) == (1, {"without both dates": 1250})


def test_soonest_is_written_where_nearly_all_take_the_first_day(init):
    orders = shop(math.inf, notice=3)
    orders.loc[:19, "date"] = shop(0, notice=3).date[:20]
    config, fit = init(orders)
    assert (config["customers"]["impatience"], config["customers"]["notice"]) == ("soonest", 3)
    assert "preferences" not in config["demand"]
    assert fit["took_first"] > 0.99 * fit["with_choice"]


@pytest.mark.parametrize("impatience", [0, 0.8])
def test_wrong_dates_are_counted_and_do_not_move_the_fit(init, impatience):
    orders = shop(impatience, notice=2)
    orders.loc[:149, "ordered"] = orders.date[:150]
    orders.loc[150:169, "ordered"] = orders.date[150:170] + dt.timedelta(3)
    orders.loc[170:199, "date"] += dt.timedelta(14)
    orders.loc[200:204, "ordered"] = dt.date(1970, 1, 1)
    orders.loc[205:214, "ordered"] = "?"
    for row in range(215, 227):
        sunday = orders.date[row] + dt.timedelta(6 - orders.date[row].weekday())
        orders.loc[row, ["ordered", "date"]] = sunday - dt.timedelta(4), sunday
    config, fit = init(orders)
    assert config["customers"]["notice"] == 2
    assert config["customers"]["impatience"] == pytest.approx(impatience, abs=0.06)
    assert fit["left_out"] == {
        "without both dates": 10,
        "delivered before they were ordered": 20,
        "ordered over a year ahead": 5,
        "delivered with less than the notice": 150,
        "booked beyond the first week on offer": 30,
        "on a day that their zone seldom had": 12,
    }


def test_a_day_that_was_not_on_offer_was_not_refused():
    def new_timetable(zone, date):
        return date.weekday() in ((0, 3) if date < MONDAY + dt.timedelta(70) else (1, 4))

    def holidays(zone, date):
        return date.toordinal() % 11 > 0

    changed = shop(0.8, patterns=EVERY_DAY, offered=new_timetable)
    cut_short = shop(0.8, weeks=3).pipe(lambda o: o[o.date < MONDAY + dt.timedelta(14)])
    for orders in (changed, shop(0.8, offered=holidays), cut_short):
        assert fitted(orders).impatience.value == pytest.approx(0.8, abs=0.08)


def test_a_longer_horizon_does_not_bias_it():
    assert fitted(shop(0.2, horizon=21)).impatience.value == pytest.approx(0.2, abs=0.03)


def test_days_that_no_zone_links_are_not_ranked(init):
    orders = shop(0.3, patterns=["Mon Thu", "Mon Thu", "Tue Fri"], preferences={"Thu": 4})
    config, fit = init(orders)
    assert config["demand"]["preferences"] == pytest.approx({"Mon": 0.5, "Thu": 2}, 0.1)
    assert any("cannot rank Tue, Wed, Fri" in note for note in fit["notes"])


@pytest.mark.parametrize("zoning", ["{prefix: 1}", "{design: 3}"])
def test_the_files_own_zones_count_whatever_the_zoning(init, zoning):
    orders = shop(0.8)
    assert init(orders, **{"demand.zoning": zoning})[1] == init(orders)[1]


def test_full_postcodes_are_taken_by_district(init):
    orders = shop(0.8)
    orders["zone"] = [f"S{z} {n % 10}A{chr(65 + n % 23)}" for n, z in enumerate(orders.zone)]
    config, _ = init(orders)
    assert config["demand"]["zoning"] == "district"
    assert config["customers"]["impatience"] == pytest.approx(0.8, abs=0.1)


def test_without_zones_it_learns_if_all_had_the_same_days(init):
    config, fit = init(shop(0.8, patterns=EVERY_DAY).drop(columns="zone"))
    assert config["customers"]["impatience"] == pytest.approx(0.8, abs=0.1)
    assert "whole area" in fit["notes"][0]


ONLY_SUNDAYS = dict.fromkeys(DAYS[:6], 0)
CANNOT_TELL = {
    "each zone had one day": lambda: shop(0.3, patterns=DAYS[:5]),
    "only 60 order(s)": lambda: shop(0.3, orders=60),
    "same point of the week": lambda: shop(0.3, order_days=ONLY_SUNDAYS),
    "too wide": lambda: shop(
        0, orders=130, zones=1, patterns=["Mon Tue"], order_days={"Mon": 0.15}
    ),
    "from place to place": lambda: shop(0.3).drop(columns="zone"),
    "no zones that show where": lambda: shop(0.3).assign(zone="Town"),
    "beyond the first week": lambda: shop(0, horizon=28),
    "no date of ordering": lambda: shop(0.3).drop(columns="ordered"),
    "no date of delivery": lambda: shop(0.3).drop(columns="date"),
    "other than that of ordering": lambda: shop(0.3).assign(ordered=lambda o: o.date),
    "before they were": lambda: shop(0.3).rename(columns={"date": "ordered", "ordered": "date"}),
}


@pytest.mark.parametrize("why", CANNOT_TELL)
def test_where_it_cannot_tell_it_says_why_and_guesses(init, tmp_path, why):
    config, fit = init(CANNOT_TELL[why]())
    assert why in fit["unknown"]["impatience"]
    assert config["customers"]["impatience"] == 0.5 and "preferences" not in config["demand"]
    text = (tmp_path / "config.yaml").read_text()
    assert "GUESS" in next(line for line in text.splitlines() if line.startswith("  impatience"))
    assert "Not learnt" in text and "[0, 0.5, soonest]" in text


def test_dates_of_ordering_alone_give_the_order_days(init):
    orders = shop(0, order_days={"Sun": 8}).drop(columns="date")
    customers = init(orders.rename(columns={"ordered": "Order Date"}))[0]["customers"]
    assert customers["order_days"]["Sun"] == pytest.approx(4, 0.05)
    assert "notice" not in customers


def test_the_order_of_the_rows_plays_no_part(init):
    orders = shop(0.3, times=EVENINGS)
    assert init(orders) == init(orders.sample(frac=1, random_state=1))


def test_what_the_user_sets_wins(init, tmp_path):
    mine = {"customers.impatience": "[0, soonest]", "customers.notice": "0", "days": "[Mon, Tue]"}
    config, fit = init(shop(0.3), **mine)
    assert (config["customers"]["impatience"], config["customers"]["notice"]) == ([0, "soonest"], 0)
    assert list(config["demand"]["preferences"]) == ["Mon", "Tue"]
    assert fit["notice"] == 1
    assert "as you set it; the history gives 1" in (tmp_path / "config.yaml").read_text()


def test_it_is_shown_and_the_draft_plans(tmp_path, capsys):
    shop(0.3, orders=1500, weeks=40, times=EVENINGS).to_csv(tmp_path / "orders.csv", index=False)
    assert run(["init", tmp_path / "orders.csv", "--out", tmp_path]) == 0
    assert "95% interval" in capsys.readouterr().out
    assert len(plan_schedule(tmp_path / "config.yaml", time_limit=1, write=False).schedule) >= 12
