"""Orders are placed by postcode, from generated postal files."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from planner.io.history.rows import usable_rows
from planner.io.postcodes.country import suggested_country
from planner.io.postcodes.placing import with_places
from planner.io.tables import Column, read_table
from planner.model.errors import InputError
from planner.solvers.travel.legs import straight

KM = 1 / 111.195
GRID = {f"0{2100 + 10 * i + j}": (2 * i, 2 * j) for i in range(5) for j in range(5)}
"""Squares of 2 km, with 02122 in the middle."""
COLUMNS = [
    Column("date", "date", required=False),
    *(Column(name, required=False) for name in ("zone", "order_id")),
    *(Column(name, "number", required=False) for name in ("lat", "lon", "size")),
]


def point(north, east):
    return 60 + north * KM, 10 + 2 * east * KM


def km(table):
    return np.column_stack([table["lat"] - 60, (table["lon"] - 10) / 2]) / KM


@pytest.fixture
def postal(tmp_path):
    def write(places=GRID, country="US"):
        rows = places.items() if isinstance(places, dict) else places
        lines = [
            "{}\t{}\tTown\t\t\t\t\t\t\t{}\t{}\t4\n".format(country, c, *point(*at))
            for c, at in rows
        ]
        (tmp_path / "postal.txt").write_text("".join(lines))
        return tmp_path / "postal.txt"

    return write


@pytest.fixture
def orders(tmp_path):
    def read(**columns):
        pd.DataFrame({"date": "2025-03-03", **columns}).to_csv(tmp_path / "o.csv", index=False)
        return read_table(tmp_path / "o.csv", COLUMNS, lenient=True)

    return read


def test_orders_fill_their_postcode_evenly(postal, orders, caplog):
    table, placed = with_places(orders(zone=["02122"] * 2000), postal())
    step = km(table) - 4
    assert placed == len(set(table["lat"] + 1j * table["lon"])) == 2000
    assert np.abs(step).max() < 1.15
    assert step.std(axis=0) == pytest.approx(2 / 12**0.5, rel=0.12)
    assert np.abs(step.mean(axis=0)).max() < 0.05
    assert not table.unreadable["lat"].any()
    assert "estimates" in table.notes[-1]
    assert table.notes[-1] in caplog.text


def test_a_postcode_on_the_coast_does_not_run_out_to_sea(postal, orders):
    strip = {str(100 + 10 * i + j): (3 * i, j) for i in range(3) for j in range(3)}
    assert km(with_places(orders(zone=["112"] * 500), postal(strip))[0])[:, 1].max() < 2.9


def test_po_boxes_do_not_squeeze_a_postcode(postal, orders):
    boxes = {"1": (4, 4), "2": (4.1, 4), "3": (3.9, 4.05)}
    table, _ = with_places(orders(zone=["02122"] * 500), postal(GRID | boxes))
    assert km(table).std(axis=0).min() > 0.45


@pytest.mark.parametrize("others", [{}, GRID])
def test_a_lone_postcode_stays_near_its_town(postal, orders, others):
    table, _ = with_places(orders(zone=["9"] * 300), postal(others | {"9": (0, 200)}))
    assert 4 < np.linalg.norm(km(table) - (0, 200), axis=1).max() < 5.05


def test_each_row_of_a_postcode_gets_orders_but_a_stray_does_not(postal, orders):
    rows = [*GRID.items(), ("02122", (4, 5)), ("02122", (5, 4)), ("02122", (90, 90))]
    found = km(with_places(orders(zone=["02122"] * 600), postal(rows))[0])
    assert found.max() < 6
    assert ((found > 4.5).mean(axis=0) > 0.25).all()


def test_enough_known_addresses_give_the_area(postal, orders):
    own = np.random.default_rng(1).uniform(4.5, 4.9, (40, 2))
    lat, lon = point(*np.vstack([own, [(300, 300)], np.full((200, 2), np.nan)]).T)
    for zone in ("02122", "99999"):
        table, placed = with_places(orders(zone=zone, lat=lat, lon=lon), postal())
        assert placed == 200
        assert np.abs(km(table)[41:] - 4.7).max() < 0.3
        assert table["lat"][:41] == pytest.approx(lat[:41])
    assert with_places(orders(zone="NA", lat=lat, lon=lon), postal())[1] == 0
    few, _ = with_places(orders(zone="02122", lat=lat[35:], lon=lon[35:]), postal())
    assert km(few)[6:].min() < 3.3


def test_only_orders_with_no_point_are_placed(postal, orders):
    given = orders(zone=["02122"] * 4 + [""], lat=[61, 0, "", "x", ""], lon=[11, 0, "", 11, ""])
    table, placed = with_places(given, postal())
    assert placed == 2
    assert table["lat"] == pytest.approx([61, 60.04, 60.04, np.nan, np.nan], abs=0.02, nan_ok=True)
    assert given["lat"][1] == 0


@pytest.mark.parametrize("day", [False, True])
def test_the_order_of_rows_plays_no_part(postal, orders, day):
    random = np.random.default_rng(2)
    rows = pd.DataFrame(
        {
            "zone": random.choice(["02122", "2122", "02100"], 300),
            "date": random.choice(["2025-03-03", "2025-03-04"], 300),
            "size": random.choice([1, 2, np.nan], 300),
            "order_id": random.choice(["", "", "A", "B"], 300),
        }
    )

    def placed(rows):
        frame = with_places(orders(**rows), postal(), day=day)[0].frame().drop(columns="zone")
        return frame.sort_values(list(frame), ignore_index=True)

    pd.testing.assert_frame_equal(placed(rows), placed(rows.sample(frac=1, random_state=1)))


def test_a_copied_row_is_still_seen_to_be_one(postal, orders):
    table, _ = with_places(orders(zone="02122", order_id=["A", "B", "A", "", ""]), postal())
    assert len(set(usable_rows(table, None, True, None).point[:, 0])) == len(table) - 1
    assert table["lat"][0] == table["lat"][2]


def test_a_days_lone_stop_is_at_the_middle_and_the_driver_is_warned(postal, orders):
    table, _ = with_places(orders(zone=["02122", "02111", "02111"]), postal(), day=True)
    assert km(table)[0] == pytest.approx((4, 4), abs=1e-3)
    assert np.linalg.norm(km(table)[1] - km(table)[2]) > 0.05
    assert "do not navigate" in table.notes[-1]


@pytest.mark.parametrize(
    ("country", "code", "spellings"),
    [
        ("US", "02118", ["2118", "'02118", "2118.0", "02118-1234", "2118-1234", "021181234"]),
        ("GB", "SE1", ["se1", "SE1 9XG", "se19xg"]),
        ("GB", "SE1 9XG", ["se19xg"]),
        ("CA", "T5A", ["t5a 0a1", "T5A0A1"]),
        ("NL", "1012", ["1012 ab", "1012AB"]),
        ("SE", "114 55", ["11455", "SE-114 55"]),
        ("PL", "00-950", ["00950", "950"]),
        ("LU", "L-1234", ["1234"]),
    ],
)
def test_spellings_are_matched(postal, orders, country, code, spellings):
    file = postal(GRID | {code: (50, 50)}, country)
    table, placed = with_places(orders(zone=spellings), file)
    assert placed == len(spellings)
    assert np.abs(km(table) - 50).max() < 5.1


def test_a_full_postcode_is_one_point_of_its_district(postal, orders):
    table, _ = with_places(orders(zone=["N1 9GU", "n19gu", "N1 7AA"]), postal({"N1": (0, 0)}, "GB"))
    assert table["lat"][0] == table["lat"][1] != table["lat"][2]


def test_unknown_postcodes_are_counted_and_named(postal, orders):
    table, placed = with_places(orders(zone=["02122", "09999", "9999", "12345"]), postal())
    assert placed == 1
    assert "3 order(s)" in table.notes[0]
    assert "2 postcode(s): 09999 (2), 12345 (1)" in table.notes[0]
    with pytest.raises(InputError, match=r"no order can be placed.*North"):
        with_places(orders(zone=["North"]), postal())
    with pytest.raises(InputError, match=r"demand\.columns\.zone"):
        with_places(orders(size=[1]), postal())


def test_a_zipped_file_gives_the_same_places(postal, orders, tmp_path):
    with zipfile.ZipFile(tmp_path / "US.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "About")
        archive.write(postal(), "US.txt")
    table = orders(zone=list(GRID))
    zipped, plain = (with_places(table, file)[0] for file in (tmp_path / "US.zip", postal()))
    assert (km(zipped) == km(plain)).all()


def test_orders_far_north_and_on_the_date_line_stay_on_the_globe(tmp_path, orders):
    (tmp_path / "p.txt").write_text("US\t1\t\t\t\t\t\t\t\t70\t179.99\t\n")
    table, _ = with_places(orders(zone=["1"] * 100), tmp_path / "p.txt")
    assert table["lon"].min() < 0 < table["lon"].max() <= 180
    points = np.column_stack([table["lat"], table["lon"]])
    assert straight(points, np.array([70, 179.99]), True).max() < 5.05


@pytest.mark.parametrize(
    ("columns", "country"),
    [
        ({"zone": ["SE1 9XG", "n1 7aa"]}, "GB"),
        ({"zone": ["SE1", "SW19"]}, "GB"),
        ({"zone": ["T5A 0A1"]}, "CA"),
        ({"zone": ["1012 AB"]}, "NL"),
        ({"zone": ["02118", "02120-1234"]}, "US"),
        ({"zone": ["10115"]}, None),
        ({"zone": ["Z1", "Z2"]}, None),
        ({"zone": ["T5A", "T5B"]}, None),
        ({"zone": ["10115"], "Country": "Deutschland"}, "DE"),
        ({"zone": ["0150"], "Billing Country": "SE", "Shipping Country": "NO"}, "NO"),
        ({"zone": ["10115", "75001"], "Country": ["DE", "FR"]}, None),
        ({"zone": ["North"], "Country": "US"}, None),
        ({"size": [1]}, None),
    ],
)
def test_the_country_is_suggested_only_where_it_is_clear(orders, columns, country, caplog):
    assert suggested_country(orders(**columns)) == country
    assert not caplog.text
