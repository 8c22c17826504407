import csv
import datetime as dt
import random
from collections import Counter
from dataclasses import astuple

import numpy as np
import pytest

from planner.io.history.weeks import read_history
from planner.io.schedules.schedule_file import read_schedule
from planner.model import limits
from planner.model.errors import InputError

MONDAY = dt.date(2024, 1, 1)
DEPOT = (42.3, -71.1)


def orders(days=range(28), each=5):
    """`each` orders on every one of the days after MONDAY, as [id, date, zone, lat, lon]."""
    draw = random.Random(1)
    return [
        [f"{day}-{k}", MONDAY + dt.timedelta(day), f"0213{k % 3}"]
        + [round(centre + draw.uniform(-0.05, 0.05), 5) for centre in DEPOT]
        for day in days
        for k in range(each)
    ]


@pytest.fixture
def read(tmp_path):
    def read(rows, header="order_id,date,zone,lat,lon", **options):
        with (tmp_path / "orders.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header.split(","), *rows])
        return read_history(tmp_path / "orders.csv", **options)

    return read


def noted(history, text):
    return any(text in note for note in history.notes)


def test_until_splits_whole_weeks_and_keeps_new_zones_apart(read):
    rows = [*orders(range(42)), ["n", MONDAY + dt.timedelta(36), "01000", *DEPOT]]
    history = read(rows, since=MONDAY + dt.timedelta(7), until=MONDAY + dt.timedelta(23))
    assert np.bincount(history.orders.week).tolist() == [35, 35]
    assert (history.first, history.last) == (dt.date(2024, 1, 8), dt.date(2024, 1, 21))
    assert (history.zones, history.later_zones) == (("02130", "02131", "02132"), ("01000",))
    assert np.bincount(history.later.week).tolist() == [35, 35]
    assert np.bincount(history.later_all.zone).tolist() == [28, 28, 14, 1]
    assert read(rows).later is None


def test_field_case_2_swapped_everywhere_is_an_error(read):
    swapped = [[*row[:3], row[4], row[3]] for row in orders()]
    for depot in (DEPOT, None):
        with pytest.raises(InputError, match="swapped"):
            read(swapped, depot=depot)
    europe = [[*row[:3], row[4] + 84.5, row[3] + 10.2] for row in orders()]
    with pytest.raises(InputError, match="swapped"):
        read(europe, depot=(52.5, 13.4))
    with pytest.raises(InputError, match="km from the depot"):
        read(orders(), depot=(42.3, 71.1))


@pytest.mark.parametrize("depot", [DEPOT, None])
def test_field_case_2_strays_are_skipped_and_named_by_row(read, depot):
    rows = orders()
    rows[3][3:], rows[4][3:], rows[5][3:], rows[6][3:] = (
        DEPOT[::-1],
        (0, 0),
        (48.1, 11.6),
        (95, 200),
    )
    rows[7][3:] = (42.9, -71.9)  # 90 km out: remote, but real
    history = read(rows, depot=depot)
    assert history.used == len(rows) - 4 == len(history.orders.week)
    for text in ("swapped (row 5)", "0, 0 (row 6)", "other orders (row 7)", "range (row 8)"):
        assert noted(history, text)
    assert read(rows, depot=depot, radius=50).used == len(rows) - 5


def test_field_case_9_shuffled_rows_give_identical_orders(read):
    rows = [[*row, k % 4 or ""] for k, row in enumerate(orders())]
    rows += [[f"twin{k}", *row[1:5], 9] for k, row in enumerate(rows[:30])]
    rows[0][2], rows[1][2] = "north", "NORTH"
    header = "order_id,date,zone,lat,lon,size"
    first = read(rows, header)
    random.Random(2).shuffle(rows)
    second = read(rows, header)
    assert first.zones == second.zones
    np.testing.assert_equal(astuple(first.orders), astuple(second.orders))


def test_field_case_15_spellings_of_a_zone_are_merged(read):
    rows = orders()
    spellings = ["2129", "02129", "2129.0", "02129 ", "t5a", "t5a", "T5A", "NA", "2467"]
    for row, spelling in zip(rows, spellings, strict=False):
        row[2] = spelling
    history = read(rows)
    counts = Counter(history.zones[zone] for zone in history.orders.zone)
    assert history.zones == ("02129", "02130", "02131", "02132", "02467", "NA", "T5A")
    assert (counts["02129"], counts["T5A"], counts["NA"]) == (4, 3, 1)
    assert noted(history, "'2129', '2129.0' into 02129")


def test_field_case_15_na_among_numeric_postcodes_is_no_zone(read):
    rows = orders()
    rows[3][2], rows[8][2] = "NA", "na"
    history = read(rows)
    assert history.zones == ("02130", "02131", "02132")
    assert noted(history, "put 2 rows with no zone (rows 5, 10) in the zone of the nearest")


def test_a_row_with_a_place_and_no_zone_takes_that_of_its_neighbours(read):
    rows = [[*row[:2], "West" if row[4] < DEPOT[1] else "East", *row[3:]] for row in orders()]
    # A regular with a wrong zone is the nearest, but is outvoted.
    rows += [[f"r{k}", MONDAY, "East", 42.3, -71.1400] for k in range(9)]
    rows += [[f"w{k}", MONDAY, "West", 42.3 + k / 1e4, -71.1404] for k in (-1, 0, 1)]
    rows += [["new", MONDAY + dt.timedelta(27), "Later", 42.31, -71.0601]]
    places = [(42.3, -71.14018), (42.3, -71.14), (42.31, -71.06)]
    rows += [[f"n{k}", MONDAY + dt.timedelta(1), "", *at] for k, at in enumerate(places)]
    rows += [["far", MONDAY, "", 48.1, 11.6], ["lost", MONDAY, "", "", ""]]
    for given in (rows, rows[::-1]):
        history = read(given, until=MONDAY + dt.timedelta(20))
        found = history.orders
        zones = [
            {history.zones[z] for z in found.zone[(found.point == at).all(1)]} for at in places
        ]
        assert zones == [{"West"}, {"East"}, {"East"}]
        assert history.skipped == {"no zone": 1, "a point far from the other orders": 1}
        assert noted(history, "put 3 rows with no zone")


def test_real_rows_with_no_zip_code_count(shared):
    history = read_history(shared / "data" / "boston-animals" / "orders.csv")
    assert history.skipped == {"no zone": 15, "no coordinates": 10}
    assert history.used == 14_913 - 25


def test_field_case_16_each_oddity_is_reported_with_a_count(read):
    rows = orders(range(-3, 30), each=20)
    for row in rows[100:200]:
        row[3:] = DEPOT
    rows[300][0] = rows[301][0]
    rows += [rows[400], rows[401], *([f"z{k}", MONDAY, "", "", ""] for k in range(3))]
    history = read(rows)
    assert history.weekly_mean == 140
    assert history.skipped == {"no zone": 3, "a repeated order id and the same content": 2}
    assert noted(history, "100 orders in 3 zone(s) share the point 42.3, -71.1")
    assert noted(history, "kept 1 row with a repeated order id")
    assert noted(history, "60 at the start, 40 at the end")


def test_a_week_that_ends_on_friday_is_whole_for_a_firm_that_rests_at_weekends(read):
    history = read(orders([day for day in range(28) if day % 7 < 5]))
    assert (history.orders.weeks, history.weekly_mean, history.notes) == (4, 25, ())


def test_a_zone_seen_only_in_a_part_week_still_has_an_order(read):
    history = read([*orders(), ["n", MONDAY + dt.timedelta(28), "New", *DEPOT]])
    assert history.zones[-1] == "New"
    assert history.orders.week[history.orders.zone == 3].tolist() == [3]


def test_mistyped_years_and_long_breaks_do_not_lower_the_volume(read):
    rows = orders([*range(14), *range(84, 98)])
    rows += [[year, f"{year}-01-01", "02130", *DEPOT] for year in (1970, 2014, 2204)]
    history = read(rows)
    assert (history.orders.weeks, history.weekly_mean) == (4, 35)
    assert history.skipped == {"a date far from all the others": 3}
    assert noted(history, "left out 10 weeks")


@pytest.mark.parametrize(
    ("days", "weekly", "warning"),
    [
        (range(2, 3), 5, "only 1 day"),
        (range(4, 9), 25, "only 5 day"),
        (range(2, 11), 35, "only 1 week"),
        (range(14), 35, "only 2 weeks"),
    ],
)
def test_a_very_short_history_is_used_with_a_warning(read, days, weekly, warning):
    history = read(orders(days))
    assert history.weekly_mean == weekly
    assert noted(history, warning)


def test_a_bad_size_keeps_the_order_and_a_bad_date_does_not(read):
    rows = [[*row, 2] for row in orders()]
    rows[1][5], rows[2][5], rows[3][1] = "large", -1, "soon"
    history = read(rows, "order_id,date,zone,lat,lon,size")
    assert history.skipped == {"an unreadable date": 1}
    assert np.isnan(history.orders.size).sum() == 2
    assert noted(history, "took demand.size for 2 rows")


def test_a_second_town_is_not_taken_for_strays(read):
    rows = orders()
    for row in rows[::6]:
        row[3] += 1.6
    assert read(rows).skipped == {}


def test_service_times_that_look_like_seconds_get_a_warning(read):
    rows = [[*row, 900] for row in orders()]
    assert noted(read(rows, "order_id,date,zone,lat,lon,service"), "'service (s)'")
    history = read(rows, "order_id,date,zone,lat,lon,service (s)")
    assert (set(history.orders.service), history.notes) == ({15}, ())


def test_unusable_histories_are_refused(read, monkeypatch):
    with pytest.raises(InputError, match="no row can be used"):
        read([[*row[:2], "", *row[3:]] for row in orders()])
    with pytest.raises(InputError, match=r"run from 2024-01-01 to 2024-01-28.*demand\.until"):
        read(orders(), until=dt.date(2023, 1, 1))
    with pytest.raises(InputError, match="no 'lon' column"):
        read(orders(), "order_id,date,zone,lat,other")
    with pytest.raises(InputError, match="has lat and lon, but the depot has x and y"):
        read(orders(), depot=(0, 0), geographic=False)
    with pytest.raises(InputError, match="zones is over the limit"):
        read([[k, MONDAY, f"z{k}", *DEPOT] for k in range(limits.MAX_ZONES + 1)])
    monkeypatch.setattr("planner.io.history.weeks.MAX_WEEKLY_ORDERS", 34)
    with pytest.raises(InputError, match="35 orders in a week is over the limit"):
        read(orders())


@pytest.mark.parametrize(
    ("city", "until", "weekly"),
    [("chicago", dt.date(2013, 3, 31), 475), ("boston", dt.date(2015, 9, 27), 101)],
)
def test_real_histories(shared, city, until, weekly):
    history = read_history(shared / "data" / city / "orders.csv", until=until)
    baseline = read_schedule(shared / "cases" / "baseline" / f"{city}.csv")
    assert set(history.zones) == set(baseline.windows)
    assert history.weekly_mean == pytest.approx(weekly, rel=0.01)


def test_weekdays_of_ordering_are_kept_whatever_the_order_of_the_rows(read):
    rows = [[*row, row[1] - dt.timedelta(2)] for row in orders()]
    rows += [[f"twin{k}", *row[1:5], row[1] - dt.timedelta(3)] for k, row in enumerate(rows[:5])]
    rows[10][5], rows[11][5], rows[12][5], rows[13][5] = "", "soon", "2024-03-01", "1970-01-01"
    header, until = "order_id,date,zone,lat,lon,ordered", MONDAY + dt.timedelta(13)
    first = read(rows, header, until=until)
    counts = {0: 6, 1: 10, 2: 10, 3: 10, 4: 15, 5: 10, 6: 10, -1: 4}
    assert Counter(first.orders.ordered.tolist()) == counts
    assert np.bincount(first.later.ordered).tolist() == [10] * 7
    assert all(noted(first, fault) for fault in ("unreadable date of", "after the", "over a year"))
    second = read(rows[::-1], header, until=until)
    np.testing.assert_equal(astuple(first.orders), astuple(second.orders))
    assert read(orders()).orders.ordered is None


@pytest.mark.parametrize("name", ["Order Date", "ordered"])
def test_a_lone_date_of_ordering_gives_weekdays_but_no_waits(read, name):
    history = read(orders(range(5)), f"order_id,{name},zone,lat,lon")
    assert np.bincount(history.orders.ordered).tolist() == [5] * 5
    assert history.choices is None
