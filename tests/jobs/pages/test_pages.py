import html
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from planner.jobs.day.page.routes_page import routes_page
from planner.jobs.week.page.comparison_page import comparison_page
from planner.jobs.week.page.schedule_page import schedule_page
from planner.model.schedule import Schedule, Window
from planner.model.search import Outcome


def words(page):
    """What a reader sees."""
    body = re.sub(r"<(style|script)>.*?</\1>", "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_a_plan_opens_with_its_answer_beside_the_previous_one(problem, outcome, previous):
    text = words(schedule_page(problem, outcome, previous=previous))
    weeks = [1, 3, 5, 7]
    high = stats.t.interval(0.95, 3, np.mean(weeks), stats.sem(weeks))[1]
    assert "serves 96% of 100 orders a week, with 1,200 km of driving" in text
    assert f"4 a week These weeks: 1 to 7 95% interval of the mean: 0 to {high:.1f}" in text
    assert "Previous schedule: 7 Change: −3" in text and "rest on only 4 weeks" in text
    assert "leaves 3 fewer orders a week unserved and shows no clear change in distance" in text
    assert "02129 Tue 10:00–13:00 Mon 08:00–11:00" in text
    assert "Zones that have gone: 1" in text


def test_load_is_set_against_each_days_own_fleet(problem, outcome):
    text = words(schedule_page(problem, outcome))
    assert "Mon 1 50.0 2.0 50% : 5 of 10 hours 80% : 80 of 100" in text
    assert "Tue 2 50.0 2.0 25% : 5 of 20 hours 40% : 80 of 200" in text


def test_the_zone_with_most_unserved_comes_first(problem, outcome, hostile):
    assert f"Of its orders {hostile} 20.0 3.0 15% 02129 50.0 1.0 2%" in words(
        schedule_page(problem, outcome)
    )


def test_a_sample_day_shows_waiting_apart(problem, outcome, sample_day):
    text = words(schedule_page(problem, outcome, sample_days=[sample_day]))
    assert "3 orders, 1 unserved, 1 vehicle and 30 km" in text
    assert "Driving 30 min, waiting 1 h 50 min, service 30 min" in text


def test_a_stopped_search_claims_no_figures(problem, schedule):
    text = words(schedule_page(problem, Outcome(schedule, None, partial=True)))
    assert "has not been scored" in text
    assert "02129 08:00–11:00" in text
    assert "unserved" not in text.lower()


def test_a_replay_of_an_edited_schedule(problem, outcome):
    edited = replace(outcome, schedule=Schedule({"02129": (Window("Sat", 480, 600),)}))
    text = words(schedule_page(problem, edited, replayed=True))
    assert "would have served" in text
    assert "4 real weeks" in text
    assert "no window for 2 zones, whose orders are left out" in text
    assert "Zone Mon Tue Sat 02129 08:00–10:00 <b>North</b> no window" in text


def test_every_window_of_a_day_is_shown(problem, outcome, schedule):
    monday = (Window("Mon", 480, 660), Window("Mon", 900, 1080))
    twice = replace(outcome, schedule=Schedule({**schedule.windows, "02129": monday}))
    page = schedule_page(problem, twice, previous=schedule)
    assert "Zone Mon Tue 02129 08:00–11:00 15:00–18:00 <b>North</b>" in words(page)
    assert "14:00–17:00 15:00–18:00 Not that day" in words(page)
    assert "02129 Mon 08:00–11:00 Mon 08:00–11:00, Mon 15:00–18:00" in words(page)
    [stripes] = re.findall(r'"02129: Mon 08:00–11:00, 15:00–18:00"[^>]*url\(#(.*?)\)', page)
    pattern = re.search(f'<pattern id="{stripes}".*?</pattern>', page, re.DOTALL)[0]
    chips = re.findall(r'class="chip" style="background: (#\w+)', page)
    assert re.findall(r'fill="(#\w+)"', pattern) == chips[:2]


def test_a_comparison_never_picks_a_reference_row(comparison):
    text = words(comparison_page(comparison, geographic=True))
    assert "The cheapest of 2 variants is “8 vehicles”: 2 orders a week unserved" in text
    assert "leaves 7 fewer orders a week unserved and drives 40 km a week more" in text
    assert "be chance. Cost" not in text
    assert "A no windows −8 −9 to −7 −400" in text


def test_a_comparison_names_common_settings_in_plain_words(comparison):
    comparison.loc[:1, "variant"] = ["windows.width=120, days=[Mon, Tue]", "windows.width=3h"]
    text = words(comparison_page(comparison, geographic=True))
    assert "1 120-minute windows, days=[Mon, Tue] 2 3-hour windows A no" in text


def test_a_comparison_owns_up_to_a_lead_within_the_noise(comparison):
    comparison.loc[1, "cost_change_high"] = 5
    assert "small enough to be chance" in words(comparison_page(comparison, geographic=True))


def test_field_case_14_arrival_wait_and_start_are_shown_apart(routes, route_summary):
    unserved = pd.DataFrame({"order_id": ["=1+1"], "reason": ["too large"]})
    text = words(routes_page(routes, route_summary, unserved=unserved))
    assert "1 vehicle serves 2 of 3 orders, with 31.2 km of driving" in text
    assert "<b>North</b> 08:10 1 h 50 min 10:00 10:00–12:00" in text
    assert "by 11:00" in text
    assert "too large =1+1" in text


@pytest.mark.parametrize("unknown", [[], ["lat", "lon"]])
def test_promises_with_and_without_places(promise_page, unknown):
    page = promise_page(without=unknown)
    assert "The windows promised to 2 customers" in words(page)
    assert "<b>North</b> 08:10 1 h 50 min 10:00 10:00–12:00 10:00–10:0" in words(page)
    assert ("Map of the routes" in page) == (not unknown)


def test_a_day_with_no_orders(routes, route_summary):
    summary = route_summary | {"orders": 0, "served": 0, "tours": []}
    assert "There are no orders" in words(routes_page(routes[:0], summary))


def test_routes_that_miss_their_risk_criterion_say_so_first(routes, route_summary):
    def scores(distance, late):
        return {"distance": distance, "late_probability": late, "late_on_average": []}

    risk = {
        "criterion": "sri",
        "finite": False,
        "cost_ratio": 1.04,
        "travel": {"held_out": 500},
        "routes": scores(31.2, 0.25),
        "cheapest": scores(30, 1.5),
        "obstacle": {"stops": ["=1+1"], "budget_needed": 1.2},
    }
    text = words(routes_page(routes.assign(on_time=0.875), route_summary | {"risk": risk}))
    assert "0.25 late stops, against 1.5 on the cheapest routes, for 4% more driving" in text
    assert "It fails at =1+1. A budget of 1.2 would do. Unserved orders" in text
    assert "Distance 31.2 30 Late stops, expected 0.25 1.5" in text
    assert "10:00–12:00 88%" in text
