import pytest

from planner.io.trips.updates import minutes_of


@pytest.mark.parametrize("time", ["08:30", "0830", "8:30 am", "510", 510])
def test_a_time_of_day_on_the_command_line(time):
    assert minutes_of(time, "--now") == 510
