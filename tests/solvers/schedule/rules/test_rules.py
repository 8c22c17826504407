import pytest

from planner.jobs.week.problem.case import load_case
from planner.model.errors import InputError
from planner.model.schedule import Schedule, Window
from planner.solvers.schedule.rules.zones import violations

# Zone 1 has the depot at its centre, and zone 2 is 90 minutes from it.
CONFIG = """
days: [Mon, Tue, Wed, Thu, Fri]
depot: {x: 45, y: 45, opens: "08:00", closes: "16:00"}
fleet: {vehicles: 1}
windows: {width: 180, step: 60, visits: 1}
demand: {grid: {rows: 1, columns: 2, cell: 90}, customers: 10, service: 10}
travel: {speed: 60}
"""


@pytest.fixture
def problem(tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG)
    return lambda overrides: load_case(tmp_path / "config.yaml", overrides).problem


def offered(zone, day="Mon"):
    return [str(window)[4:] for window in zone.candidates if window.day == day]


def day_sets(zone):
    return {" ".join(sorted(days)) for days in zone.day_sets}


def test_windows_start_every_step_and_end_by_closing_time(problem):
    zone = problem({"windows.step": "2h", "depot.closes.Fri": "12:00"}).zones[0]
    assert offered(zone) == ["08:00-11:00", "10:00-13:00", "12:00-15:00"]
    assert offered(zone, "Fri") == ["08:00-11:00"]


def test_own_hours_and_all_day_windows(problem):
    own = {"opens": "09:30", "closes": "12:30", "width": "2h"}
    near, far = problem({"windows.width": "all-day", "zones.1": own}).zones
    assert offered(near) == ["09:30-11:30", "10:30-12:30"]
    assert offered(far) == ["08:00-16:00"]


def test_a_fixed_window_is_the_only_one_of_its_day_and_is_always_visited(problem):
    fixed = [{"day": "Tue", "start": "09:15"}]
    zone = problem({"zones.1": {"visits": 2, "fixed": fixed, "days": "Mon-Wed"}}).zones[0]
    assert offered(zone, "Tue") == ["09:15-12:15"]
    assert day_sets(zone) == {"Mon Tue", "Tue Wed"}


def test_closed_days_and_days_without_vehicles_are_never_offered(problem):
    zone = problem({"closed": "Tue", "fleet.vehicles.Thu": 0, "windows.visits": "all"}).zones[0]
    assert day_sets(zone) == {"Fri Mon Wed"}


def test_a_range_of_visits_gets_a_stated_value_for_first_choices(problem):
    ranged = {"days": "Mon-Tue", "windows.visits": {"min": 1, "max": 2}}
    assert day_sets(problem(ranged).zones[0]) == {"Mon", "Tue", "Mon Tue"}
    assert problem(ranged).costs.first_choice > 0
    assert problem(ranged | {"costs.first_choice": 0}).costs.first_choice == 0
    assert problem({}).costs.first_choice == 0


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"start": "14:00"}, "Mon 14:00-17:00 does not lie within the hours 08:00-16:00"),
        ({"start": "22:00", "end": "02:00"}, "Mon 22:00-02:00 .*crosses midnight"),
    ],
)
def test_field_case_4_a_window_past_closing_or_midnight_is_named(problem, fixed, message):
    with pytest.raises(InputError, match=f"zones.1.fixed: the window {message}"):
        problem({"zones.1.fixed": [{"day": "Mon", **fixed}]})


def test_field_case_5_a_window_that_cannot_be_kept_is_never_offered(problem):
    near, far = problem({"windows.width": 60}).zones
    assert len(offered(near)) == 8
    # A van arrives at 09:30 at the earliest, and must start its last service by 14:20.
    assert offered(far) == [f"{hour:02d}:00-{hour + 1}:00" for hour in range(9, 15)]
    with pytest.raises(InputError, match=r"zone 2: no vehicle can reach it .*90 minutes from"):
        problem({"windows.width": 60, "zones.2.closes": "09:00"})


def test_a_window_between_two_shifts_is_never_offered(problem):
    early, late = {"vehicles": 1, "closes": "10:00"}, {"vehicles": 1, "opens": "12:30"}
    zone = problem({"windows.width": 60, "fleet": {"types": {"a": early, "b": late}}}).zones[0]
    assert [window[:2] for window in offered(zone)] == ["08", "09", "12", "13", "14", "15"]


def test_field_case_11_the_least_gap_holds_across_the_end_of_the_week(problem):
    rules = {"windows.visits": 2, "windows.min_gap": 2}
    zone = problem(rules | {"days": "Mon, Tue, Sat, Sun"}).zones[0]
    assert day_sets(zone) == {"Mon Sat", "Sat Tue", "Sun Tue"}
    # Days that are next to each other in the list need not be so in the week.
    assert day_sets(problem(rules | {"days": "Mon, Fri"}).zones[0]) == {"Fri Mon"}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"visits": 6}, "visits: 6 visits a week are more than the 5 days"),
        ({"visits": 3, "days": "Mon-Tue"}, "visits: 3 visits need 3 days, but only Mon, Tue"),
        ({"visits": 3, "min_gap": 3}, "min_gap: 3 visits cannot be 3 days apart"),
        ({"width": "9h"}, "width: a window of 540 minutes is wider than the day"),
        ({"opens": "17:00"}, "opens: its hours 17:00-24:00 .*miss the depot's"),
        ({"days": "Sat"}, "days: Sat is not one of"),
        ({"days": "Mon", "fixed": {"day": "Tue"}}, "fixed: Tue is not one of its allowed days"),
        ({"fixed": {"day": "Sun"}}, "fixed: Sun is not an open day"),
        ({"fixed": [{"day": "Mon"}] * 2}, "fixed: two windows are fixed on Mon"),
        ({"fixed": [{"day": "Mon"}, {"day": "Tue"}]}, "fixed: 2 windows are fixed, but visits"),
        (
            {"visits": 2, "min_gap": 2, "fixed": [{"day": "Mon"}, {"day": "Tue"}]},
            "fixed: the fixed days Mon, Tue are less than min_gap",
        ),
        (
            {"fixed": {"day": "Mon", "start": "08:00", "end": "09:00"}},
            "fixed: no vehicle can keep Mon 08:00-09:00",
        ),
    ],
)
def test_contradictions_are_refused_naming_the_zone(problem, rules, message):
    with pytest.raises(InputError, match=f"config.yaml: zones.2.{message}"):
        problem({"zones.2": rules})


def test_with_several_windows_a_day_visits_still_counts_days(problem):
    near, far = problem({"days": "Mon-Wed", "zones.1": {"per_day": 2, "visits": 2}}).zones
    assert (near.per_day, near.least_windows, far.per_day) == (2, 0, 1)
    assert day_sets(near) == {"Mon Tue", "Mon Wed", "Tue Wed"}


@pytest.mark.parametrize(
    ("rules", "sets", "least"),
    [
        ({"visits": 9}, {"Fri Mon Thu Tue Wed"}, 9),
        ({"visits": 3, "days": "Mon-Tue"}, {"Mon Tue"}, 3),
        ({"visits": {"min": 2, "max": 4}, "days": "Mon-Tue"}, {"Mon Tue"}, 0),
        # Friday closes at noon, and so has room for one window.
        ({"visits": 4, "days": "Mon, Thu, Fri", "min_gap": 3}, {"Mon Thu"}, 4),
    ],
)
def test_more_visits_than_days_are_further_windows(problem, rules, sets, least):
    keys = {"windows.per_day": 2, "depot.closes.Fri": "12:00", "zones.1": rules}
    zone = problem(keys).zones[0]
    assert (day_sets(zone), zone.least_windows) == (sets, least)


def fixed_on_monday(*starts):
    return [{"day": "Mon", "start": start} if start else {"day": "Mon"} for start in starts]


def test_fixed_windows_may_share_a_day_and_touch(problem):
    zone = problem({"zones.1": {"per_day": 2, "fixed": fixed_on_monday("11:00", "08:00")}}).zones[0]
    assert (
        offered(zone) == [window.hours for window in zone.fixed] == ["08:00-11:00", "11:00-14:00"]
    )
    assert day_sets(zone) == {"Mon"}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"visits": 11}, "visits: 11 visits a week are more than the 10 windows that fit"),
        ({"visits": 6, "width": "5h"}, "visits: 6 visits a week are more than the 5 windows"),
        ({"fixed": fixed_on_monday("08:00", "10:00")}, "fixed: the windows Mon 08:00-11:00 and"),
        ({"fixed": fixed_on_monday("08:00", None)}, "fixed: Mon has several .* Give each a start"),
        (
            {"width": 60, "fixed": fixed_on_monday("09:00", "10:00", "11:00")},
            "fixed: 3 windows are fixed on Mon. Keep 2 a day",
        ),
        (
            {"width": 60, "fixed": fixed_on_monday("12:00", "08:00")},
            "fixed: no vehicle can keep Mon 08:00-09:00",
        ),
        (
            {"fixed": [*fixed_on_monday("08:00", "11:00"), {"day": "Tue"}]},
            "fixed: 2 days are fixed, but visits allows 1",
        ),
        ({"per_day": 0}, "per_day"),
        ({"per_day": 25}, "per_day"),
    ],
)
def test_contradictions_with_several_windows_a_day(problem, rules, message):
    with pytest.raises(InputError, match=f"config.yaml.*zones.2.{message}"):
        problem({"windows.per_day": 2, "zones.2": rules})


def test_violations_with_several_windows_a_day(problem):
    keys = {"days": "Mon-Tue", "windows.per_day": 2, "windows.width": "2h", "windows.visits": 3}
    rules = problem(keys | {"zones.1.fixed": fixed_on_monday("08:00", "12:00")})

    def windows(day, *hours):
        return tuple(Window(day, 60 * hour, 60 * hour + 120) for hour in hours)

    def faults(*tuesday, monday=(8, 12)):
        near = windows("Mon", *monday) + windows("Tue", *tuesday)
        return violations(rules, Schedule({"1": near, "2": windows("Mon", 10, 12) + near[-1:]}))

    assert faults(10) == faults(8, 10) == []
    assert faults(9, 10) == ["zone 1 has windows that overlap"]
    assert faults(8, 10, 12) == ["zone 1 has 3 windows on one day"]
    assert faults(10, monday=[8]) == ["zone 1 has under 3 windows"]
    assert faults(8, 10, monday=[8]) == ["zone 1 lacks Mon 12:00-14:00"]


def test_violations(problem):
    twice = problem({"windows.visits": 2, "windows.min_gap": 2})
    mon, tue, wed = (Window(day, 540, 720) for day in ("Mon", "Tue", "Wed"))

    def faults(*windows):
        return violations(twice, Schedule({"1": (mon, wed), "2": windows}))

    assert faults(mon, wed) == []
    assert faults() == ["zone 2 has no window"]
    assert faults(mon, tue) == ["zone 2 may not be visited on just Mon, Tue"]
    assert faults(mon, mon, wed) == ["zone 2 has two windows on one day"]
    assert faults(mon, Window("Wed", 545, 725)) == ["zone 2 may not be offered Wed 09:05-12:05"]
