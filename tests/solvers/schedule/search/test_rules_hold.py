"""Every planned schedule obeys every rule. The checker here reads only the config's own text."""

import itertools
import math
import random

import pytest
import yaml

from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.errors import InputError
from planner.model.schedule import Schedule, Window
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.rules.zones import violations
from planner.solvers.schedule.saa import solve

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
ZONES = ["1", "2", "3", "4"]
CELL, SERVICE = 60, 10


def clock(hour):
    return f"{hour:02d}:00"


def minutes(text):
    return 60 * int(text[:2]) + int(text[3:])


def random_rules(draw, days, chance):
    fixed = {"day": draw.choice(days), **draw.choice([{}, {"start": clock(draw.randint(9, 12))}])}
    rules = {
        "width": draw.choice([60, 90, 180, "all-day"]),
        "step": draw.choice([30, 60, 120]),
        "visits": draw.choice([1, 2, 3, "auto", "auto+1", {"min": 1, "max": 3}]),
        "min_gap": draw.randint(1, 3),
        "days": draw.sample(days, len(days) - 1),
        "opens": clock(draw.randint(7, 10)),
        "closes": clock(draw.randint(12, 18)),
        "fixed": [fixed],
    }
    return {key: value for key, value in rules.items() if draw.random() < chance}


def random_config(seed):
    draw = random.Random(seed)
    days = draw.sample(WEEK, draw.randint(3, 7))
    early = {day: draw.choice([0, 1, 1, 1]) for day in days}
    return {
        "days": days,
        "closed": draw.sample(days, draw.randint(0, 1)),
        "depot": {
            "x": 10,
            "y": 20,
            "opens": {day: clock(draw.randint(6, 8)) for day in days},
            "closes": {day: clock(draw.randint(15, 18)) for day in days},
        },
        "fleet": {
            "types": {
                "early": {"vehicles": early, "closes": "13:00"},
                "late": {"vehicles": {day: draw.randint(0, 1) for day in days}, "opens": "11:00"},
            }
        },
        "windows": {"width": 120, "step": 60, "visits": 1} | random_rules(draw, days, 0.2),
        "zones": {zone: random_rules(draw, days, 0.3) for zone in ZONES},
        "demand": {
            "grid": {"rows": 2, "columns": 2, "cell": CELL},
            "customers": 10,
            "service": SERVICE,
            "preferences": {draw.choice(days): 5},
        },
        "travel": {"speed": 60},
        "search": {"effort": 0.01, "final_scenarios": 2, "final_rounds": 5},
    }


def rules_of(config, zone):
    return config["windows"] | config["zones"][zone]


def window_is_allowed(config, zone, day, start, end):
    rules, depot = rules_of(config, zone), config["depot"]
    if day not in rules.get("days", config["days"]) or day in config["closed"]:
        return False
    day_opens, day_closes = minutes(depot["opens"][day]), minutes(depot["closes"][day])
    opens = max(day_opens, minutes(rules.get("opens", "00:00")))
    closes = min(day_closes, minutes(rules.get("closes", "24:00")))
    all_day = rules["width"] == "all-day"
    fixed = [f["start"] for f in rules.get("fixed", []) if f["day"] == day and "start" in f]
    if fixed:
        starts_right = start == minutes(fixed[0])
    else:
        starts_right = start == opens if all_day else (start - opens) % rules["step"] == 0
    ends_right = end == (closes if all_day else start + rules["width"])

    row, column = divmod(int(zone) - 1, 2)
    drive = math.dist((depot["x"], depot["y"]), (CELL * (column + 0.5), CELL * (row + 0.5)))
    kept = False
    for kind in config["fleet"]["types"].values():
        leaves = minutes(kind["opens"]) if "opens" in kind else day_opens
        returns = minutes(kind["closes"]) if "closes" in kind else day_closes
        begins = max(start, leaves + drive)
        kept |= kind["vehicles"][day] > 0 and begins <= end and begins + SERVICE + drive <= returns
    return starts_right and ends_right and opens <= start < end <= closes and kept


def days_are_allowed(config, zone, days):
    rules = rules_of(config, zone)
    numbers = sorted(WEEK.index(day) for day in days)
    gaps = [b - a for a, b in itertools.pairwise([*numbers, numbers[0] + 7])]
    visits = rules["visits"]
    counts = {"min": visits, "max": visits} if isinstance(visits, int) else visits
    return (
        min(gaps) >= rules.get("min_gap", 1)
        and all(fixed["day"] in days for fixed in rules.get("fixed", []))
        and (isinstance(visits, str) or counts["min"] <= len(days) <= counts["max"])
    )


def can_be_obeyed(config, zone):
    """By trying every set of days, and every window on the half hour."""
    windows = list(itertools.combinations(range(6 * 60, 18 * 60 + 1, 30), 2))
    usable = [
        day
        for day in config["days"]
        if any(window_is_allowed(config, zone, day, *window) for window in windows)
    ]
    subsets = (days for n in range(1, 8) for days in itertools.combinations(usable, n))
    return any(days_are_allowed(config, zone, days) for days in subsets)


def load(config, folder):
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return load_case(folder / "config.yaml")


@pytest.mark.parametrize("seed", range(80))
def test_rules_are_obeyed_or_else_cannot_be(seed, tmp_path):
    config = random_config(seed)
    impossible = [zone for zone in ZONES if not can_be_obeyed(config, zone)]
    if impossible:
        with pytest.raises(InputError, match=rf"zones?[ .]{impossible[0]}\b|no day is open"):
            load(config, tmp_path)
        return
    case = load(config, tmp_path)
    # Every other run starts from last week's schedule, which the rules have since ruled out.
    previous = Schedule(dict.fromkeys(ZONES[1:], (Window("Mon", 305, 425),))) if seed % 2 else None
    schedule = solve(
        case.problem,
        case.settings,
        seed=seed,
        workers=Workers(1),
        deadline=Deadline(),
        previous=previous,
    ).schedule
    for zone in ZONES:
        windows = schedule.windows[zone]
        assert days_are_allowed(config, zone, [window.day for window in windows])
        assert all(window_is_allowed(config, zone, w.day, w.start, w.end) for w in windows)
    assert violations(case.problem, schedule) == []


def test_the_random_configs_cover_both_outcomes():
    possible = [all(can_be_obeyed(random_config(seed), z) for z in ZONES) for seed in range(80)]
    assert 20 <= sum(possible) <= 60
