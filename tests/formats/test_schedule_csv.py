from planner.io.schedules.schedule_file import read_schedule, schedule_csv
from planner.model.schedule import Window


def test_the_first_schedule_format_opens_whole_and_is_still_written(root):
    path = root / "tests" / "formats" / "v1" / "schedule.csv"
    schedule = read_schedule(path)
    assert schedule.windows == {
        "02129": (Window("Mon", 540, 720), Window("Thu", 1260, 1440)),
        "=1+1": (Window("Tue", 810, 990),),
        "Süd, NA": (Window("Sat", 480, 660),),
    }
    assert schedule_csv(schedule) == path.read_text("utf-8")
