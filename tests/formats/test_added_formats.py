"""Generated samples of formats, and of keys in them, that came after the first release."""

import gzip
import json
import shutil

import pandas as pd
import pytest
import yaml

import planner
from planner.io.config.load import config_yaml, load_config
from planner.io.runs.checkpoint import read_checkpoint
from planner.io.schedules.caps_file import caps_csv, read_caps
from planner.io.schedules.dates_file import dates_csv, read_dates
from planner.io.schedules.roster_file import read_roster
from planner.io.schedules.schedule_file import read_schedule, schedule_csv
from planner.io.schedules.zone_files import zone_areas, zone_files
from planner.io.trips.live_state import live_json, read_live
from planner.io.trips.travel_model import read_travel_model, travel_model_json
from planner.jobs.editor.draft import Draft
from tests.rich_town import check, orders


@pytest.fixture
def added(root):
    return root / "tests" / "formats" / "added"


def test_a_store_of_bookings_opens_whole(added, tmp_path):
    store = shutil.copy(added / "bookings/store.sqlite", tmp_path)
    given = orders(40).assign(earliest="08:00", latest="15:00")
    with planner.Bookings(added / "fleet.yaml", added / "bookings/schedule.csv", store) as bookings:
        assert len(check(bookings.routes("2027-01-05"), given)) == 40
        slot = {"date": "2027-01-05", "start": "08:00", "end": "15:00"}
        for order in orders(40).assign(service_sd=2.0).to_dict("records"):
            bookings.book(order, slot)  # It would be refused if any field differed.


def test_a_fleet_opens_whole(added):
    written = yaml.safe_load(config_yaml(load_config(added / "fleet.yaml")))
    stored = yaml.safe_load((added / "fleet.yaml").read_text())
    assert written["fleet"]["types"] == stored["fleet"]["types"]
    assert written["depots"] == stored["depots"]
    assert written["travel"]["by_hour"] == stored["travel"]["by_hour"]


def test_caps_and_designed_zones_open_whole(added):
    folder = added / "designed"
    caps = read_caps(folder / "caps.csv", read_schedule(folder))
    assert caps_csv(caps).split() == (folder / "caps.csv").read_text().split()
    files = {name: (folder / name).read_text() for name in ("zones.geojson", "postcodes.csv")}
    again = zone_files(zone_areas(files, folder))
    assert json.loads(again["zones.geojson"]) == json.loads(files["zones.geojson"])
    assert again["postcodes.csv"].split() == files["postcodes.csv"].split()


def test_routes_and_promises_with_breaks_and_hours_open_whole(added):
    folder = added / "rich-day"
    stored = json.loads((folder / "live.json").read_text())
    assert json.loads(live_json(*read_live(folder))) == stored
    promises = planner.promise_windows(folder, write=False).promises
    first = pd.concat(
        pd.DataFrame({k: t[k] for k in ("order_id", "start")}) for t in stored["trips"]
    )
    assert list(promises["start_min"]) == pytest.approx(
        list(first["start"][first["order_id"] != ""]), abs=5
    )


def test_a_travel_model_with_hours_opens_whole(added):
    stored = json.loads((added / "travel-by-hour.json").read_text())
    model = read_travel_model(added / "travel-by-hour.json")
    assert json.loads(travel_model_json(model, stored["held_out"])) == stored
    assert model.by_hour.factor(500) > 1.3 * model.by_hour.factor(720)


def test_a_cycle_opens_whole_with_its_dates_caps_and_checkpoint(added, tmp_path):
    folder = added / "cycle"
    schedule = read_schedule(folder)
    assert [str(w) for w in schedule.windows["East"]] == ["Tue 08:00-14:00 (week 1 of 2)"]
    [(monday, week)] = read_dates(folder / "dates.csv", schedule.windows).items()
    written = {
        "schedule.csv": schedule_csv(schedule),
        "dates.csv": dates_csv(monday, week),
        "caps.csv": caps_csv(read_caps(folder, schedule)),
    }
    assert written == {name: (folder / name).read_text() for name in written}
    path = tmp_path / "checkpoint.json"
    path.write_bytes(gzip.decompress((folder / "checkpoint.json.gz").read_bytes()))
    identity, state = read_checkpoint(path)
    assert identity["week"] == "2026-03-02" and state.best == schedule


def test_a_stored_promise_run_is_exported_and_routed_from(added, root, tmp_path):
    run, config = added / "promised-day", root / "tests/field/returns/config.yaml"
    messages = pd.read_csv(planner.export_schedule(run, out=tmp_path)["messages"])
    assert set(messages["Name"]) == {"Generated one", "Generated two"}
    again = planner.route_day(run / "orders.csv", config=config, previous=run, write=False)
    assert again.summary["changes"] == {}
    assert list(again.routes["promised_start"][1:]) == list(messages["start"])


def test_a_route_run_of_the_first_release_gives_sheets(root, tmp_path):
    run = root / "tests/formats/v1/route"
    stops = pd.read_csv(planner.export_schedule(run, out=tmp_path)["stops"])
    assert list(stops["order_id"]) == list(pd.read_csv(run / "routes.csv")["order_id"].dropna())


def test_stored_edits_and_rosters_open(added):
    text = (added / "edits.json").read_text()
    assert Draft.model_validate_json(text).model_dump() == json.loads(text)
    assert read_roster(added / "roster.csv")["Mon", "vehicle"] == 2
