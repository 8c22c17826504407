"""The real server, as a process of its own on loopback."""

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

import planner
from planner.jobs.cli import run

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


def test_bad_requests_name_their_field(serve):
    server, order = serve(), {"zone": "A", "x": 3, "y": 4}
    for path, body, status, field in [
        ("/offers", {"order": order | {"size": -1}}, 422, "order.size"),
        ("/offers", {"order": order | {"x": float("nan")}}, 422, "order.x"),
        ("/offers", {"order": order | {"zone": "nowhere"}}, 422, "order.zone"),
        ("/offers", {"order": order | {"zone": "\ud800"}}, 422, "order.zone"),
        ("/offers", {"order": order | {"size": 10**400}}, 422, "order.size"),
        ("/offers", {"order": order, "today": "9999-12-31"}, 422, "today"),
        ("/offers", order, 422, "order"),
        ("/offers", "{", 422, "body"),
        ("/offers", "", 422, "body"),
        ("/bookings", {"order": order, "slot": MORNING}, 422, "order.order_id"),
        ("/bookings", {"order": order, "slot": MORNING | {"end": "25:00"}}, 422, "slot.end"),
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
    assert server.ask("GET", "/routes/soon")[1]["field"] == "date"
    assert server.ask("GET", "/routes/2027-01-04", Host="shop.example")[0] == 403


def test_a_token_guards_every_route(serve):
    server = serve(token="s3cret")
    routes = (
        ("POST", "/offers"),
        ("POST", "/bookings"),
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
