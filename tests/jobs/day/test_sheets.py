"""A day's stops, drivers' sheets and customers' messages."""

import pandas as pd
import pytest

import planner
from planner.model.errors import InputError

NAMES = ["<script>alert(1)</script>", "=HYPERLINK(1)", "Zoë"]


@pytest.fixture
def routed(settings, tmp_path):
    settings["depot"] = {"lat": 52.0, "lon": 5.0, "opens": "22:00", "closes": "05:00"}
    settings["fleet"] = {
        "vehicles": 1,
        "capacity": {"kg": 100},
        "break": {"length": 30, "after": "2h"},
    }
    orders = pd.DataFrame(
        {
            "order_id": ["A", "B", "C"],
            "date": "2027-03-02",
            "lat": [52.1, 52.2, 52.3],
            "lon": 5.0,
            "kg": [10, 20, 30],
            "pickup": [0, 7, 0],
            "slot": ["22:00-23:00", "23:30-00:30", "01:00-02:00"],
            "Name": NAMES,
            "Phone": ["0612", "0613", ""],
            "Stop": "back door",
        }
    )
    orders.to_csv(tmp_path / "orders.csv", index=False)
    return planner.route_day(tmp_path / "orders.csv", config=settings, out=tmp_path / "routed")


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def test_own_columns_reach_the_stops_and_sheets_as_text_and_no_report(routed):
    paths = planner.export_schedule(routed.folder)
    assert [path.name for path in paths.values()] == ["stops.csv", "drivers.html"]
    stops, page = table(paths["stops"]), paths["drivers"].read_text()
    assert list(stops["Name"]) == [NAMES[0], "'" + NAMES[1], "Zoë"]
    assert list(stops["Phone"]) == ["0612", "0613", ""] and list(stops["stop"]) == ["1", "2", "3"]
    assert set(stops["Stop (order)"]) == {"back door"}
    assert "<script" not in page and "&lt;script&gt;" in page
    for text in (
        "Load 60 kg",
        "Deliver 20 kg · Collect 7 kg",
        "01:00–02:00",
        "Break",
        "destination=52.1,5.0",
    ):
        assert text in page
    assert "Zoë" not in (routed.folder / "report.html").read_text()
    with pytest.raises(InputError, match="one or more of stops,drivers"):
        planner.export_schedule(routed.folder, to=["messages"])


def test_messages_have_each_windows_own_date(routed, tmp_path):
    told = planner.promise_windows(routed.folder, out=tmp_path / "told")
    messages = table(planner.export_schedule(told)["messages"]).set_index("order_id")
    assert list(messages.columns[:5]) == ["date", "start", "end", "Name", "Phone"]
    assert messages.loc["A", "date"] == "2027-03-02" and messages.loc["A", "start"] >= "22:00"
    assert messages.loc["C", ["date", "start", "Name"]].tolist() == ["2027-03-03", "01:00", "Zoë"]
    assert "Zoë" not in (told.folder / "report.html").read_text()


def test_promises_on_other_softwares_routes_give_sheets_too(tmp_path, caplog):
    routes = pd.DataFrame({"vehicle": "van", "order_id": ["A", "B"], "leg_mean": 20, "leg_sd": 3})
    told = planner.promise_windows(routes, depart="09:00", out=tmp_path)
    paths = planner.export_schedule(tmp_path)
    assert list(table(paths["messages"])["start"]) == list(told.promises["start"])
    assert "Leave at 09:00" in paths["drivers"].read_text() and "--first-date" in caplog.text
