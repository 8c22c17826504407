"""Exported postcodes are matched as each booking system would, and unfit caps are refused."""

import json
import re

import pandas as pd
import pytest

import planner
from planner.jobs.cli import run

BRITISH = {"SE1": "SE1 9XG", "SE10": "SE10 8XJ", "E1": "E1 6AN", "E16": "E16 1AA"}
WINDOW_CAP = {"day": "Mon", "zone": "SE1", "start": "08:00", "cap": 4}
DAY_CAP = {"day": "Mon", "zone": None, "start": None, "cap": 9}


def write_plan(folder, zones=BRITISH, caps=(), **summary):
    rows = "".join(f"{zone},Mon,08:00,11:00\n" for zone in zones)
    (folder / "schedule.csv").write_text(f"zone,day,start,end\n{rows}")
    if caps:
        pd.DataFrame(caps).to_csv(folder / "caps.csv", index=False)
    if summary:
        (folder / "summary.json").write_text(json.dumps({"format": 1, "caps": caps} | summary))
    return folder / "schedule.csv"


def in_woocommerce(text, postcode):
    entries = text.split("\n")
    starts = [f"{postcode[:length]}*" for length in range(len(postcode) + 1)]
    return any(each in entries for each in (postcode, re.sub("[ -]", "", postcode), *starts))


def in_zapiet(text, postcode):
    return any(postcode.startswith(entry.replace("_", " ")) for entry in text.split(","))


MATCHES = {"woocommerce": in_woocommerce, "zapiet": in_zapiet}


def slots(folder):
    return pd.read_csv(folder / "slots.csv", dtype=str, keep_default_na=False).set_index("zone")


def zones_of(folder, system, postcode):
    lists = slots(folder)["postcodes"]
    return [zone for zone, text in lists.items() if MATCHES[system](text, postcode)]


@pytest.mark.parametrize("system", MATCHES)
@pytest.mark.parametrize(
    "customers",
    [
        BRITISH,
        {"02129": "02129", "60614": "60614-1234"},
        {"1012": "1012 AB", "1013AB": "1013 AB"},
        {"M5V": "M5V 2T6", "se19xg": "SE1 9XG", "SE1 7": "SE1 7PB", "114 55": "114 55"},
    ],
)
def test_each_customer_falls_in_their_own_zone_alone(tmp_path, system, customers):
    schedule = write_plan(tmp_path, customers)
    assert run(["export", schedule, "--to", "slots", "--booking-system", system]) == 0
    for zone, postcode in customers.items():
        assert zones_of(tmp_path, system, postcode) == [zone]


@pytest.mark.parametrize("system", MATCHES)
def test_a_prefix_takes_every_postcode_that_the_plan_counted_in_it(tmp_path, system):
    write_plan(tmp_path, ["SE1", "E16"], zone_prefix=3, booking_system=system)
    planner.export_schedule(tmp_path, to="slots")
    found = [zones_of(tmp_path, system, postcode) for postcode in BRITISH.values()]
    assert found == [["SE1"], ["SE1"], ["E16"], ["E16"]]


@pytest.mark.parametrize(
    ("system", "text"),
    [("woocommerce", "SE1 *\nE1 *"), ("Zapiet", "SE1_,E1_"), (None, "SE1, E1")],
)
def test_a_designed_zone_is_one_list_to_paste(tmp_path, system, text):
    write_plan(tmp_path, ["1"], outputs=["zones.geojson", "postcodes.csv"])
    geometry = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    features = [{"properties": {"zone": "1"}, "geometry": geometry}]
    (tmp_path / "zones.geojson").write_text(json.dumps({"features": features}))
    (tmp_path / "postcodes.csv").write_text("postcode,zone\nSE1,1\nE1,1\n")
    paths = planner.export_schedule(tmp_path, to="slots,postcodes", booking_system=system)
    assert paths["postcodes"].read_text() == f"Zone 1\n{text}\n"
    assert slots(tmp_path)["postcodes"].tolist() == [text]


def test_a_name_that_is_no_postcode_is_left_to_the_user(tmp_path, caplog):
    schedule = write_plan(tmp_path, ["North", "Zone 2", "7", "SE1"])
    planner.export_schedule(schedule, to="slots", booking_system="woocommerce")
    assert slots(tmp_path)["postcodes"].tolist() == ["", "", "", "SE1 *"]
    assert "3 zone(s) are not made of postcodes alone: North, Zone 2, 7" in caplog.text
    with pytest.raises(planner.InputError, match="--booking-system is 'wix'"):
        planner.export_schedule(schedule, booking_system="wix")


@pytest.mark.parametrize(
    ("planned", "caps", "system", "fits"),
    [
        (None, [WINDOW_CAP], "zapiet", True),
        (None, [WINDOW_CAP, DAY_CAP], "zapiet", False),
        (None, [WINDOW_CAP], "woocommerce", False),
        ("woocommerce", [WINDOW_CAP], "woocommerce", True),
        ("woocommerce", [WINDOW_CAP], "zapiet", False),
    ],
)
def test_a_plans_caps_go_only_where_they_count_alike(tmp_path, planned, caps, system, fits):
    write_plan(tmp_path, caps=caps, booking_system=planned)
    if not fits:
        with pytest.raises(planner.InputError, match=rf"--set booking\.system={system}"):
            planner.export_schedule(tmp_path, to="slots", booking_system=system)
        assert not (tmp_path / "slots.csv").exists()
    given = None if fits else tmp_path / "caps.csv"
    planner.export_schedule(tmp_path, to="slots", booking_system=system, caps=given)
    assert slots(tmp_path).loc["SE1", ["cap", "day_cap"]].tolist() == ["4", ""]


@pytest.mark.parametrize(("asked", "status"), [("day", 2), ("none", 0)])
def test_a_stopped_plan_exports_no_slots_without_its_caps(tmp_path, root, capsys, asked, status):
    def stop(stage, done):
        if stage == "Searching":
            raise KeyboardInterrupt

    config, keys = root / "configs" / "town.yaml", {"booking.caps": asked}
    with pytest.raises(KeyboardInterrupt):
        planner.plan_schedule(config, out=tmp_path, overrides=keys, progress=stop, jobs=1)
    assert run(["export", tmp_path, "--to", "slots"]) == status
    assert ("plan --resume" in capsys.readouterr().err) == bool(status)
    assert (tmp_path / "slots.csv").exists() != bool(status)
