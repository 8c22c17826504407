"""These tests talk to the real server on loopback, which is mostly a process of its own."""

import http.client
import io
import json
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pandas as pd
import pytest
import uvicorn

import planner
from planner.jobs.checkout.server.app import create_app
from planner.jobs.checkout.server.listen import listen
from planner.jobs.cli import run
from planner.solvers.booking.day import BookedDay

TODAY = "2027-01-03"
MORNING = {"date": "2027-01-04", "start": "08:00", "end": "10:00"}


class Server:
    def __init__(self, files, *flags, token=""):
        store = files[0].with_name("store.sqlite")
        command = [
            sys.executable,
            "-m",
            "planner",
            "serve",
            *files,
            "--store",
            store,
            "--port",
            "0",
        ]
        self.process = subprocess.Popen(
            [*command, *flags],
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PLANNER_TOKEN": token},
        )
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.process.stdout.readline())[1])

    def ask(self, method, path, body=None, **headers):
        headers["Content-Type"] = "application/json"
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(
                method, path, json.dumps(body) if isinstance(body, dict) else body, headers
            )
            answer = connection.getresponse()
            text = answer.read().decode()
        return answer.status, json.loads(text) if text[:1] in ("{", "[") else text

    def book(self, name, slot=MORNING, **more):
        order = {"order_id": name, "zone": "A", "x": 3, "y": 4} | more
        return self.ask("POST", "/bookings", {"order": order, "slot": slot, "today": TODAY})

    def booked(self):
        rows = self.ask("GET", "/routes/2027-01-04")[1]
        return {row["order_id"] for row in rows} - {None}


class InThisProcess(Server):
    """A server in a thread can be held at any point of a request."""

    def __init__(self, bookings):
        self.bookings, listener = bookings, listen("127.0.0.1", 0)
        self.port = listener.getsockname()[1]
        self._server = uvicorn.Server(uvicorn.Config(create_app(bookings, None), log_config=None))
        self._thread = threading.Thread(target=self._server.run, args=[[listener]], daemon=True)
        self._thread.start()

    def close(self):
        self._server.should_exit = True
        self._thread.join(60)


@pytest.fixture
def overbooked(files, tmp_path):
    """Monday has three orders, and room for only the small one."""
    with planner.Bookings(*files, tmp_path / "store") as bookings:
        for name, size in (("a", 12), ("b", 12), ("c", 5)):
            bookings.book({"order_id": name, "zone": "A", "x": 3, "y": 4, "size": size}, MORNING)
    with (
        planner.Bookings(*files, tmp_path / "store", overrides={"fleet.capacity": 10}) as bookings,
        closing(InThisProcess(bookings)) as server,
    ):
        yield server


@pytest.fixture
def serve(files):
    servers = []
    yield lambda *flags, **more: servers.append(Server(files, *flags, **more)) or servers[-1]
    for server in servers:
        server.process.kill()
        server.process.communicate()


def test_from_an_offer_to_promises(serve):
    server, order = serve(), {"order_id": "#10/1", "zone": 2, "x": 3, "y": 4}
    status, [slot] = server.ask("POST", "/offers", {"order": order, "today": TODAY})
    assert (status, slot["date"], slot["start"], slot["extra_distance"]) == (
        200,
        "2027-01-04",
        "09:00",
        10,
    )
    assert (
        server.book("#10/1", slot, zone=2)
        == server.book("#10/1", slot, zone="02")
        == (201, {"order_id": "#10/1", "slot": slot})
    )
    assert server.book("#10/1")[0] == 409
    routes = pd.read_csv(io.StringIO(server.ask("GET", "/routes/2027-01-04?format=csv")[1]))
    assert planner.promise_windows(routes, write=False).promises["order_id"].tolist() == ["#10/1"]
    assert [server.ask("DELETE", "/bookings/%2310%2F1")[0] for _ in range(2)] == [204, 404]
    assert server.booked() == set()
    gone = {"order": order, "slot": slot | {"date": "2024-01-01"}}
    assert server.ask("POST", "/bookings", gone)[0] == 409

    page, api = server.ask("GET", "/docs")[1], server.ask("GET", "/openapi.json")[1]
    assert len(api["paths"]) == 4 and all(path in page for path in api["paths"])
    assert not re.search(r"https?://|<script", page)
    server.process.terminate()
    assert server.process.wait(30) == 0


def test_two_servers_give_the_last_place_to_one_client(serve):
    servers = serve(), serve()
    assert servers[0].book("a")[0] == servers[1].book("b")[0] == 201
    with ThreadPoolExecutor(8) as pool:
        for _ in range(3):
            found = list(pool.map(lambda n: servers[n % 2].book(str(n))[0], range(8)))
            assert sorted(found) == [201] + [409] * 7
            assert servers[0].booked() == servers[1].booked() == {"a", "b", str(found.index(201))}
            servers[0].ask("DELETE", f"/bookings/{found.index(201)}")


def test_what_was_answered_survives_a_kill(serve):
    server, answered, enough = serve(), set(), threading.Event()

    def client(number):
        with suppress(OSError, http.client.HTTPException):
            for turn in range(500):
                if server.book(f"{number}-{turn}", size=0, service=0, x=turn % 7)[0] == 201:
                    answered.add(f"{number}-{turn}")
                if len(answered) > 40:
                    enough.set()

    with ThreadPoolExecutor(4) as pool:
        pool.map(client, range(4))
        assert enough.wait(60)
        server.process.kill()
    kept = serve().booked()
    assert answered <= kept and len(kept - answered) <= 4


def test_an_overbooked_date_is_listed_and_routed_in_part(overbooked):
    hours = {"zone": "A", "start": "08:00", "end": "10:00"}
    listed = [{"order_id": name, **hours, "routed": name == "c"} for name in "abc"]
    assert overbooked.ask("GET", "/bookings?date=2027-01-04") == (200, listed)
    assert overbooked.ask("GET", "/bookings?date=2027-01-05") == (200, [])
    assert overbooked.ask("GET", "/routes/2027-01-04")[0] == 409
    status, rows = overbooked.ask("GET", "/routes/2027-01-04?partial=true")
    assert (status, [row["order_id"] for row in rows]) == (200, [None, "c"])


def test_no_date_waits_for_another(overbooked, monkeypatch):
    """Monday is held inside a cancellation, with more requests behind it than FastAPI's threads."""
    server, arrived, go_on = overbooked, threading.Semaphore(0), threading.Event()
    remove, orders = BookedDay.remove, server.bookings.orders

    def held(day, name):
        if name == "a":
            arrived.release()
            go_on.wait()
        remove(day, name)

    monkeypatch.setattr(BookedDay, "remove", held)
    monkeypatch.setattr(server.bookings, "orders", lambda date: arrived.release() or orders(date))
    with ThreadPoolExecutor(46) as pool:
        try:
            cancelled = pool.submit(server.ask, "DELETE", "/bookings/a")
            assert arrived.acquire(timeout=60)
            behind = [
                pool.submit(server.ask, "GET", "/bookings?date=2027-01-04") for _ in range(45)
            ]
            assert all(arrived.acquire(timeout=60) for _ in behind)

            order = {"zone": "A", "x": 3, "y": 4}
            [slot] = server.ask("POST", "/offers", {"order": order, "today": TODAY})[1]
            assert slot["day"] == "Tue" and server.book("new", slot)[0] == 201
            assert server.ask("GET", "/routes/2027-01-05")[1][1]["order_id"] == "new"
            assert server.ask("DELETE", "/bookings/new")[0] == 204
            assert not any(each.done() for each in (cancelled, *behind))
        finally:
            go_on.set()
    assert cancelled.result()[0] == 204 and {len(each.result()[1]) for each in behind} == {2}


def test_bad_requests_name_their_field(serve):
    server, order = serve(), {"zone": "A", "x": 3, "y": 4}
    for path, body, status, field in [
        ("/offers", {"order": order | {"size": -1}}, 422, "order.size"),
        ("/offers", {"order": order | {"x": float("nan")}}, 422, "order.x"),
        ("/offers", {"order": order | {"zone": "nowhere"}}, 422, "order.zone"),
        ("/offers", {"order": order | {"zone": "\ud800"}}, 422, "order.zone"),
        ("/offers", {"order": order | {"size": 10**400}}, 422, "order.size"),
        ("/offers", {"order": order, "today": "9999-12-31"}, 422, "today"),
        ("/offers", {"order": order, "today": "2200-12-31"}, 422, "today"),
        ("/offers", '{"order": {"zone": "Zürich"}}'.encode("latin-1"), 422, "body"),
        ("/offers", "[" * 60_000, 422, "body"),
        ("/offers", order, 422, "order"),
        ("/offers", "{", 422, "body"),
        ("/offers", "", 422, "body"),
        ("/bookings", {"order": order, "slot": MORNING}, 422, "order.order_id"),
        ("/bookings", {"order": order, "slot": MORNING | {"end": "49:00"}}, 422, "slot.end"),
        (
            "/bookings",
            {"order": order | {"order_id": 1}, "slot": MORNING | {"day": "Tue"}},
            422,
            "slot.day",
        ),
        ("/offers", {"order": order | {"note": "x" * 70_000}}, 413, "body"),
        ("/offers", iter([b" " * 35_000] * 2), 413, "body"),
    ]:
        found, answer = server.ask("POST", path, body)
        assert (found, answer["field"]) == (status, field) and field in answer["detail"]
    for path in ("/routes/soon", "/bookings", "/bookings?date=soon"):
        assert server.ask("GET", path)[1]["field"] == "date"
    assert server.ask("GET", "/routes/2027-01-04", Host="shop.example")[0] == 403


def test_a_token_guards_every_route(serve):
    server = serve(token="s3cret")
    routes = (
        ("POST", "/offers"),
        ("POST", "/bookings"),
        ("GET", "/bookings?date=2027-01-04"),
        ("DELETE", "/bookings/a"),
        ("GET", "/routes/2027-01-04"),
    )
    for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Basic s3cret"}):
        assert {server.ask(*route, **headers)[0] for route in routes} == {401}
    assert server.ask(*routes[-1], Authorization="Bearer s3cret") == (200, [])


def test_another_host_needs_a_token(files, monkeypatch, capsys):
    monkeypatch.delenv("PLANNER_TOKEN", raising=False)
    # With no such config, not even a broken guard could open the port.
    assert run(["serve", "missing.yaml", files[1], "--host", "0.0.0.0"]) == 2
    assert "PLANNER_TOKEN" in capsys.readouterr().err
