"""`route --schedule` where a zone has several windows on the day."""

import pandas as pd
import pytest

from planner import route_day
from planner.model.errors import InputError

CONFIG = {
    "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "21:00"},
    "fleet": {"vehicles": 2},
    "demand": {"service": 5},
    "travel": {"speed": 60, "spread": 0.2},
}
SCHEDULE = pd.DataFrame(
    [
        ("A", "Tue", "08:00", "11:00"),
        ("A", "Tue", "11:00", "14:00"),
        ("A", "Tue", "17:00", "20:00"),
        ("B", "Tue", "09:00", "12:00"),
    ],
    columns=["zone", "day", "start", "end"],
)


@pytest.fixture
def route(tmp_path):
    """Routes rows of zone, slot, earliest and latest. Gives each one's window, or its reason."""

    def route(*rows, ids=None, **options):
        ids = ids or [f"o{number}" for number in range(len(rows))]
        lines = [f"{name},5,1,{row}" for name, row in zip(ids, rows, strict=True)]
        path = tmp_path / "orders.csv"
        path.write_text("\n".join(["order_id,x,y,zone,slot,earliest,latest", *lines]))
        options = {"schedule": SCHEDULE, "day": "Tue"} | options
        run = route_day(path, config=CONFIG, write=False, jobs=1, **options)
        found = dict(zip(run.unserved["order_id"], run.unserved["reason"], strict=True))
        for stop in run.routes[run.routes["order_id"].isin(ids)].itertuples():
            assert stop.earliest[:5] <= stop.start[:5] <= stop.latest[:5]
            found[stop.order_id] = f"{stop.earliest}-{stop.latest}"
        return [found[name] for name in dict.fromkeys(ids)]

    return route


@pytest.mark.parametrize("options", [{}, {"risk": "sri", "time_limit": 2}])
def test_an_order_names_its_window(route, options):
    cases = {
        "A,11:00-14:00,,": "11:00-14:00",
        "A,08:00,,": "08:00-11:00",
        "A,11:00,,": "11:00-14:00",
        "A,5pm,,": "17:00-20:00",
        "A,,11:00,": "11:00-14:00",
        "A,,,14:00": "11:00-14:00",
        "A,,15:00,": "17:00-20:00",
        "A,,18:00,21:00": "18:00-20:00",
        "B,,,": "09:00-12:00",
        "B,09:00,,": "09:00-12:00",
    }
    assert route(*cases, **options) == list(cases.values())


def test_a_time_at_which_two_windows_touch_is_kept(route):
    assert route("A,,11:00,11:00") == ["11:00-11:00"]


def test_a_slot_that_is_not_on_offer_is_unserved(route):
    offered = "Tue 08:00-11:00, 11:00-14:00 and 17:00-20:00"
    assert route("A,14:00-17:00,,", "A,15:00,,", "B,10:00,,") == [
        f"its own window, 14:00-17:00, misses those of zone A, {offered}",
        f"its slot starts at 15:00, but zone A is offered {offered}",
        "its slot starts at 10:00, but zone B is offered Tue 09:00-12:00",
    ]


def test_a_slot_on_a_later_item_row_is_still_only_a_start(route):
    assert "its slot starts at 15:00" in route("A,,,", "A,15:00,,", ids=["o", "o"])[0]


def test_another_day_is_named_once(route):
    assert route("A,,,", day="Mon") == ["zone A is not offered on Mon, only on Tue"]


@pytest.mark.parametrize("options", [{}, {"risk": "sri"}])
@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("A,,,", "names none"),
        ("A,any time,,", "names none"),
        ("A,10-12,,", "own, 10:00-12:00, meets more than one"),
        ("A,,12:00,", "own, from 12:00, meets more than one"),
    ],
)
def test_no_window_is_picked_for_an_order(route, row, fault, options):
    message = (
        r"orders.csv, row 3: zone A has 3 windows on Tue, 08:00-11:00, 11:00-14:00 and "
        rf"17:00-20:00, and .*{fault}\. Give .* slot column.* row 4\."
    )
    with pytest.raises(InputError, match=message):
        route("B,,,", row, "A,,,", **options)


def test_a_start_alone_needs_a_schedule(route):
    with pytest.raises(InputError, match=r"row 3: its slot gives only a start, 17:00.*--schedule"):
        route("A,9-11,,", "A,17:00,,", schedule=None)
