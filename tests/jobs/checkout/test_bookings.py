import datetime as dt
import itertools
import math
import random
import sqlite3
import stat
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import pandas as pd
import pytest

import planner
from planner import Bookings, InputError, PlannerError, Slot, SlotTaken
from planner.solvers.booking.day import BookedDay
from planner.solvers.routing.alns import advance
from tests.checkout import SUNDAY, check
from tests.simulator import minutes

MONDAY, TUESDAY = dt.date(2027, 1, 4), dt.date(2027, 1, 5)
MORNING, ALL_TUESDAY = Slot(MONDAY, "Mon", "08:00", "10:00"), Slot(TUESDAY, "Tue", "08:00", "14:00")


def order(name, x=3, y=4, **more):
    return {"order_id": name, "zone": "A", "x": x, "y": y, "size": 10, "service": 10} | more


def served(bookings, date=MONDAY):
    return sorted(filter(None, bookings.routes(date)["order_id"]))


def test_offers_have_the_detour_and_follow_the_notice_and_horizon(config, schedule):
    bookings = Bookings(config, schedule)
    bookings.book(order("first", 0, 4), MORNING)
    assert bookings.offer(order("next"), SUNDAY) == [
        Slot(MONDAY, "Mon", "08:00", "10:00", 5 + 3 - 4),
        Slot(TUESDAY, "Tue", "08:00", "14:00", 10),
    ]
    later = Bookings(config | {"customers": {"notice": 2}, "booking": {"horizon": 8}}, schedule)
    assert [slot.date.day for slot in later.offer(order("a"), "2027-01-03")] == [5, 11, 12]
    assert min(slot.date for slot in later.offer(order("a"))) >= dt.date.today() + dt.timedelta(2)
    with pytest.raises(SlotTaken, match="cut-off"):
        later.book(order("a"), MORNING, today=SUNDAY)


def test_a_full_day_is_not_offered_until_an_order_is_cancelled(config, schedule):
    bookings = Bookings(config, schedule)
    for name in "abcc":
        bookings.book(order(name), MORNING)
    assert [slot.day for slot in bookings.offer(order("d"), SUNDAY)] == ["Tue"]
    with pytest.raises(SlotTaken, match="no room"):
        bookings.book(order("d"), MORNING)
    with pytest.raises(InputError, match="c is booked for 2027-01-04 08:00-10:00"):
        bookings.book(order("c"), ALL_TUESDAY)
    bookings.cancel("b")
    bookings.book(order("d"), MORNING)
    assert served(bookings) == ["a", "c", "d"] and served(bookings, TUESDAY) == []
    with pytest.raises(InputError, match="b has no booking"):
        bookings.cancel("b")


def test_it_searches_where_insertion_fails(config, schedule):
    bookings = Bookings(config | {"fleet": {"vehicles": 2, "capacity": 10}}, schedule)
    # The shortest routes pair each large order with a small neighbour, and leave 3 free in each.
    for name, x, size in (("a", 20, 5), ("b", -20, 5), ("c", 21, 2), ("d", -21, 2)):
        bookings.book(order(name, x, 0, size=size), ALL_TUESDAY)
    bookings.book(order("e", size=6), ALL_TUESDAY)
    assert served(bookings, TUESDAY) == list("abcde")


def can_serve(config, accepted):
    """By trying every order of the stops."""
    for tour in itertools.permutations(accepted):
        here, clock = (0, 0), 480
        for stop, slot in tour:
            clock = max(clock + math.dist(here, (stop["x"], stop["y"])), minutes(slot.start))
            here, clock = (stop["x"], stop["y"]), clock + stop["service"]
            if clock - stop["service"] > minutes(slot.end):
                break
        else:
            if clock + math.hypot(*here) <= minutes(config["depot"]["closes"]):
                return True
    return False


@pytest.mark.parametrize("seed", range(6))
def test_offers_are_those_of_brute_force_through_bookings_and_cancellations(config, schedule, seed):
    config["fleet"]["capacity"], draw, accepted, answers = 1000, random.Random(seed), [], set()
    bookings, slots = (
        Bookings(config, schedule),
        {"A": MORNING, "02": Slot(MONDAY, "Mon", "09:00", "12:00")},
    )
    for number in range(30):
        place = draw.uniform(-30, 30), draw.uniform(-30, 30)
        new = order(
            str(number), *place, zone=draw.choice(list(slots)), service=draw.uniform(15, 35)
        )
        offered = bookings.offer(new, SUNDAY)[:1]
        fits = [slot.date for slot in offered] == [MONDAY]
        assert fits == can_serve(config, [*accepted, (new, slots[new["zone"]])])
        answers.add(fits)
        if fits:
            bookings.book(new, offered[0])
            accepted.append((new, offered[0]))
        if len(accepted) > 5 or (not fits and draw.random() < 0.5):
            bookings.cancel(accepted.pop(draw.randrange(len(accepted)))[0]["order_id"])
        check(config, bookings.routes(MONDAY), accepted)
    assert answers == {True, False}


def test_the_routes_are_those_of_route_and_go_to_promise(config, schedule):
    config["demand"]["service"], config["travel"]["spread"] = {"mean": 10, "sd": 2}, 0.2
    bookings, orders = (
        Bookings(config, schedule),
        [order("a", 9, 1), order("b", zone=2, service=20)],
    )
    for each in orders:
        bookings.book(pd.Series(each), bookings.offer(each, SUNDAY)[0])
    routed = planner.route_day(
        pd.DataFrame(orders), config=config, schedule=schedule, day="Mon", write=False
    )
    pd.testing.assert_frame_equal(bookings.routes(MONDAY), routed.routes)
    assert len(planner.promise_windows(bookings.routes(MONDAY), write=False).promises) == 2


def test_a_new_schedule_keeps_the_bookings_and_their_windows(config, schedule, tmp_path):
    with Bookings(config, schedule, tmp_path / "store") as bookings:
        for name in "ab":
            bookings.book(order(name), MORNING)
    moved = pd.DataFrame([{"zone": "B", "day": "Mon", "start": "11:00", "end": "13:00"}])
    with Bookings(config, moved, tmp_path / "store") as bookings:
        bookings.book(new := order("c", zone="B"), bookings.offer(new, SUNDAY)[0])
        assert bookings.routes(MONDAY)["latest"].tolist() == ["", "10:00", "10:00", "13:00"]
        assert bookings.offer(order("d", zone="B"), SUNDAY) == []
        with pytest.raises(SlotTaken, match="not offered in zone B"):
            bookings.book(order("d", zone="B"), MORNING)


@pytest.mark.parametrize("change", [{"fleet.capacity": 15}, {"closed": ["Mon"]}])
def test_a_smaller_fleet_drops_no_order(config, schedule, tmp_path, caplog, change):
    first = Bookings(config, schedule, tmp_path / "store")
    for name in "ab":
        first.book(order(name), MORNING)
    smaller = Bookings(config, schedule, tmp_path / "store", overrides=change)
    assert [slot.day for slot in smaller.offer(order("c", size=1), SUNDAY)] == ["Tue"]
    assert "They stay booked" in caplog.text
    with pytest.raises(PlannerError, match=r"cannot serve \d of the 2 accepted"):
        smaller.routes(MONDAY)
    smaller.cancel("a")
    assert served(first) == ["b"]


@pytest.fixture
def shrunk(config, schedule, tmp_path):
    """Give 15 orders that filled five vans, and a way to open their store with two."""
    orders = [order(str(number), number, 7 - number) for number in range(15)]
    with Bookings(config, schedule, tmp_path / "s", overrides={"fleet.vehicles": 5}) as bookings:
        for each in orders:
            bookings.book(each, MORNING)
    config["fleet"]["vehicles"] = 2
    return orders, lambda: Bookings(config, schedule, tmp_path / "s")


def test_an_overbooked_date_lists_every_order_and_routes_those_that_fit(config, shrunk):
    orders, bookings = shrunk[0], shrunk[1]()
    listed = bookings.orders(MONDAY)
    assert [(each["order_id"], each["start"], each["end"]) for each in listed] == [
        (each["order_id"], "08:00", "10:00") for each in orders
    ]
    fitting = [(each, MORNING) for each, row in zip(orders, listed, strict=True) if row["routed"]]
    assert len(fitting) == 6
    check(config, bookings.routes(MONDAY, partial=True), fitting)
    with pytest.raises(PlannerError, match=r"9 of the 15 .*/bookings\?date=2027-01-04"):
        bookings.routes(MONDAY)
    for each in listed:
        if not each["routed"]:
            bookings.cancel(each["order_id"])
    check(config, bookings.routes(MONDAY), fitting)
    assert bookings.offer(order("small", size=0), SUNDAY)[0].date == MONDAY


def test_a_cancellation_on_an_overbooked_date_starts_no_long_search(shrunk, monkeypatch):
    one, other = shrunk[1](), shrunk[1]()
    listed, calls = one.orders(MONDAY), []
    assert other.orders(MONDAY) == listed
    monkeypatch.setattr(
        "planner.solvers.booking.day.advance", lambda *given: calls.append(1) or advance(*given)
    )
    for routed, most in ((False, 5), (True, 25)):  # A long search makes 50 calls.
        one.cancel(next(each["order_id"] for each in listed if each["routed"] == routed))
        assert sum(each["routed"] for each in other.orders(MONDAY)) == 6
        assert len(calls) <= most
        calls.clear()


def test_a_smaller_fleet_is_searched_before_a_date_counts_as_overbooked(config, schedule, tmp_path):
    config["fleet"] = {"vehicles": 3, "capacity": 10}
    with Bookings(config, schedule, tmp_path / "store") as bookings:
        for name, x, size in (
            ("a", 20, 5),
            ("b", -20, 5),
            ("c", 21, 2),
            ("d", -21, 2),
            ("e", 0, 6),
        ):
            bookings.book(order(name, x, 0, size=size), ALL_TUESDAY)
    smaller = Bookings(config, schedule, tmp_path / "store", overrides={"fleet.vehicles": 2})
    assert served(smaller, TUESDAY) == list("abcde")


def test_threads_on_two_connections_never_overbook(config, schedule, tmp_path):
    both = [Bookings(config, schedule, tmp_path / "store") for _ in range(2)]

    def book(number):
        try:
            return both[number % 2].book(order(str(number)), MORNING) or str(number)
        except SlotTaken:
            return None

    with ThreadPoolExecutor(8) as pool:
        winners = sorted(filter(None, pool.map(book, range(24))))
    assert len(winners) == 3 and served(both[0]) == served(both[1]) == winners


def test_a_failed_write_books_nothing(config, schedule, tmp_path):
    bookings, other = Bookings(config, schedule, tmp_path / "s"), sqlite3.connect(tmp_path / "s")
    other.execute(
        "CREATE TRIGGER full BEFORE INSERT ON dates BEGIN SELECT RAISE(FAIL, 'full'); END"
    )
    with pytest.raises(PlannerError, match=r"full\. Nothing was changed"):
        bookings.book(order("a"), MORNING)
    other.execute("DROP TRIGGER full")
    bookings.book(order("b"), MORNING)
    assert served(bookings) == ["b"]


def test_a_file_that_is_no_store_is_left_alone(config, schedule, tmp_path):
    (tmp_path / "text").write_text("order_id,zone\n" * 50)
    sqlite3.connect(tmp_path / "other").execute("CREATE TABLE things (name)")
    Bookings(config, schedule, tmp_path / "newer").close()
    sqlite3.connect(tmp_path / "newer").execute("PRAGMA user_version = 2")
    for name, fault in (
        ("text", "not a database"),
        ("other", "another program"),
        ("newer", "format 2"),
    ):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match=f"{name} .*{fault}"):
            Bookings(config, schedule, tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
    with pytest.raises(InputError, match="cannot be opened"):
        Bookings(config, schedule, tmp_path / "no" / "folder")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"size": -1}, "size"),
        ({"size": math.nan}, "size"),
        ({"size": True}, "size"),
        ({"service": "long"}, "service"),
        ({"y": None}, "y"),
        ({"zone": None}, "zone"),
        ({"zone": "Z"}, "zone"),
        ({"order_id": None}, "order_id"),
        ({"order_id": " "}, "order_id"),
        ({"order_id": "a\nb"}, "order_id"),
        ({"sise": 25}, "sise"),
        ({"weight": 25}, "weight"),
        ({"Size": "large"}, "Size"),
        ({"servise": "25"}, "servise"),
        ({"skill": "crane"}, "skill"),
        ({"redy": "10:00"}, "redy"),
    ],
)
def test_a_bad_order_is_refused_by_its_field(config, schedule, change, field):
    with pytest.raises(InputError, match=rf"^order\.{field}: "):
        Bookings(config, schedule).book(order("a") | change, MORNING)


def test_a_field_that_decides_nothing_is_only_noted(config, schedule, caplog):
    harmless = {"order_date": "2027-01-02", "order_no": 17, "site": 3, "flat": "2B"}
    harmless |= {"device": "phone", "service_id": 4, "services": "none", "ordered": True}
    bookings = Bookings(config, schedule)
    assert bookings.offer(order("a") | harmless, SUNDAY) == bookings.offer(order("a"), SUNDAY)
    bookings.book(order("a") | harmless, MORNING)
    assert served(bookings) == ["a"]
    assert all(f"{name!r} is not read" in caplog.text for name in harmless)


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("B", {}),
        ("A", {"fleet": {"vehicles": 1, "capacity": 30}}),
        ("A", {"demand": {"size": 7, "service": 5}}),
    ],
    ids=["zone", "skill", "defaults"],
)
def test_a_booking_can_be_sent_again_whatever_has_changed(config, schedule, tmp_path, zone, change):
    config["fleet"] = {"types": {"van": {"vehicles": 1, "capacity": 30, "skills": ["crane"]}}}
    sent = {"order_id": "a", "zone": "A", "x": 3, "y": 4, "skills": ["Crane"]}
    with Bookings(config, schedule, tmp_path / "store") as bookings:
        bookings.book(sent, MORNING)
    later = Bookings(config | change, schedule[:2].assign(zone=zone), tmp_path / "store")
    later.book(sent, MORNING)
    for other in ({"x": 5}, {"size": 9}, {"service": 9}, {"skills": []}, {"ready": "09:00"}):
        with pytest.raises(InputError, match="a is booked for 2027-01-04 08:00-10:00"):
            later.book(sent | other, MORNING)
    assert [each["order_id"] for each in later.orders(MONDAY)] == ["a"]


def test_earlier_dates_are_forgotten_by_the_file_and_by_other_readers(config, schedule, tmp_path):
    one, other = (Bookings(config, schedule, tmp_path / "store") for _ in range(2))
    for name in ("private-1", "private-2"):
        one.book(order(name), MORNING)
    one.book(order("kept"), ALL_TUESDAY)
    assert len(other.orders(MONDAY)) == 2
    assert (one.forget(before=TUESDAY), one.forget(before="2027-01-05")) == (2, 0)
    assert one.orders(MONDAY) == other.orders(MONDAY) == [] and served(other, TUESDAY) == ["kept"]
    assert b"private" not in (tmp_path / "store").read_bytes()
    with pytest.raises(InputError, match=r"^before: "):
        one.forget(before="yesterday")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_a_new_store_is_private_and_an_old_one_keeps_its_permissions(config, schedule, tmp_path):
    store = tmp_path / "store"
    for mode in (0o600, 0o660):
        Bookings(config, schedule, store).close()
        assert stat.S_IMODE(store.stat().st_mode) == mode
        store.chmod(0o660)


def test_no_request_needs_a_kernel_that_the_start_did_not_load(config, schedule, monkeypatch):
    kinds = set()

    def noting(*arguments):
        kinds.add(numba.typeof(arguments))
        advance(*arguments)

    for module in ("booking.day", "routing.solve"):
        monkeypatch.setattr(f"planner.solvers.{module}.advance", noting)
    bookings = Bookings(config, schedule)
    loaded = set(kinds)
    bookings.book(order("a", ready="09:00", size=25), MORNING)
    assert [slot.day for slot in bookings.offer(order("b", ready="09:30"), SUNDAY)] == ["Tue"]
    assert bookings.routes(MONDAY)["start"].tolist() == ["09:00", "09:05"]
    bookings.cancel("a")
    assert kinds == loaded


@pytest.mark.parametrize("second", [MORNING, ALL_TUESDAY])
def test_a_write_that_comes_between_a_search_and_its_commit_counts(
    config, schedule, tmp_path, monkeypatch, second
):
    """On Monday the other writer takes the room, and on Tuesday it takes the id."""
    one, other = (Bookings(config, schedule, tmp_path / "store") for _ in range(2))
    accept, rival = BookedDay.accept, order("b" if second is MORNING else "a", size=20)

    def overtaken(day, fit):
        monkeypatch.setattr(BookedDay, "accept", accept)
        other.book(rival, second)
        accept(day, fit)

    monkeypatch.setattr(BookedDay, "accept", overtaken)
    with pytest.raises(PlannerError, match="no room" if second is MORNING else "a is booked for"):
        one.book(order("a", size=20), MORNING)
    assert served(one) + served(one, TUESDAY) == [rival["order_id"]]


def test_a_matrix_by_zone_gives_one_way_legs(config, schedule):
    legs = {("depot", "A"): 20, ("A", "depot"): 50, ("depot", "02"): 9, ("02", "depot"): 9}
    legs |= {("A", "02"): 30, ("02", "A"): 100}
    matrix = pd.DataFrame(
        [(*pair, n, n) for pair, n in legs.items()], columns=["from", "to", "minutes", "distance"]
    )
    days = [MONDAY + dt.timedelta(n) for n in range(14)]
    history = [(day, *place) for day in days for place in (("A", 3, 4), ("02", 5, 0))]
    config["demand"]["orders"] = pd.DataFrame(history, columns=["date", "zone", "x", "y"])
    bookings = Bookings(config | {"travel": {"matrix": matrix}}, schedule)
    for each, detour in ((order("a"), 70), (order("b", 5, 0, zone="02"), 0)):
        slot = bookings.offer(each, SUNDAY)[0]
        assert slot.extra_distance == pytest.approx(detour)
        bookings.book(each, slot)
    assert bookings.routes(MONDAY)["leg_mean"].tolist()[1:] == pytest.approx([20, 30])


def test_orders_are_placed_by_postcode_and_zoned_as_in_the_plan(root, tmp_path):
    keys = {"demand.postcodes": root / "scenarios/postcodes.txt", "demand.zoning": {"design": 5}}
    config = planner.draft_config(root / "scenarios/shop.csv", out=tmp_path, overrides=keys).path
    brief = {"search.effort": 0.002, "search.final_scenarios": 2, "booking.caps": "none"}
    week = planner.plan_schedule(config, overrides=brief, out=tmp_path / "week")
    bookings = Bookings(config, week.folder)
    slots = pd.read_csv(planner.export_schedule(week, to="slots")["slots"], dtype=str)
    for row in slots.drop_duplicates("zone").itertuples():
        own = week.schedule.query("zone == @row.zone")[["day", "start"]].to_numpy().tolist()
        new = {"order_id": row.zone, "zone": int(row.postcodes.split(", ")[-1])}
        offers = bookings.offer(new, SUNDAY)
        assert [[slot.day, slot.start] for slot in offers] == own
        bookings.book(new, offers[0])
        stop = bookings.routes(offers[0].date).set_index("order_id").loc[row.zone]
        assert stop["zone"] == row.zone and bookings.offer(stop[["lat", "lon"]], SUNDAY)
    with pytest.raises(InputError, match=r"order\.zone: '55555' is not in demand\.postcodes"):
        bookings.offer({"zone": "55555"})
    with pytest.raises(InputError, match="swapped"):
        bookings.offer({"lat": -71.8, "lon": 42.3})
