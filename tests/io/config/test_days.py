import pytest

from planner.io.config.days import build_day, build_days
from planner.io.config.load import load_config
from planner.model.errors import InputError
from planner.model.fleet import Vehicle


@pytest.fixture
def config(root):
    return lambda name, overrides=None: load_config(root / "configs" / f"{name}.yaml", overrides)


def test_types_shifts_hours_and_closed_days(config):
    days = {day.name: day for day in build_days(config("rules"))}
    assert days["Mon"].vehicles == (
        Vehicle("early-1", 400, 7 * 60, 15 * 60, kind="early"),
        Vehicle("late-1", 300, 11 * 60, 19 * 60, kind="late"),
        Vehicle("late-2", 300, 11 * 60, 19 * 60, kind="late"),
    )
    assert days["Wed"].vehicles == ()
    assert days["Sat"].vehicles == (Vehicle("early-1", 400, 7 * 60, 13 * 60, kind="early"),)
    assert [day.closes / 60 for day in days.values()] == [19, 19, 19, 19, 19, 13]
    assert [day.preference for day in days.values()] == [1, 1, 1, 1, 2, 3]


def test_a_day_needs_a_name_only_where_days_differ(config):
    alike = config("grid", {"closed": "Mon", "demand.preferences.Wed": 3})
    assert len(build_day(alike).vehicles) == 2
    unlike = config("grid", {"fleet.vehicles.Tue": 5})
    assert len(build_day(unlike, "tuesday").vehicles) == 5
    with pytest.raises(InputError, match="--day"):
        build_day(unlike)
    with pytest.raises(InputError, match="Sun is not one of Mon, Tue, Wed"):
        build_day(unlike, "Sun")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"depot.closes.Tue": "07:00"}, "07:00-07:00 on Tue are empty"),
        ({"fleet.types.late.closes": "02:00"}, "late: the shift 11:00-02:00 .*crosses midnight"),
        ({"fleet.types.early.opens": "05:00"}, "early: the shift 05:00-15:00 lies outside"),
    ],
)
def test_impossible_hours_are_named(config, overrides, message):
    with pytest.raises(InputError, match=message):
        build_days(config("rules", overrides))
