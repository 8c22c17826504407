"""Time a mix of offers, bookings and cancellations on five dates, of which one is overbooked.

Four customers at a time ask for offers, with no pause, and half of them book or cancel. Meanwhile
a dispatcher lists, routes and cancels on the overbooked date. The server is killed in mid-flow,
and the store is then checked against every answer that it gave.
"""

import datetime as dt
import http.client
import json
import random
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

import planner
from benchmarks.common import parser, print_table
from benchmarks.offers import CLIENTS, DAYS, SUNDAY, fill, orders, serving, timed, write_town

DATES = [SUNDAY + dt.timedelta(ahead) for ahead in range(1, len(DAYS) + 1)]
OVERBOOKED = DATES[2]
KILLED = OSError, http.client.HTTPException


class Load:
    """A load keeps each request's time, and which orders the answers say are booked."""

    def __init__(self, port: int, seed: int) -> None:
        self.port, self.seed = port, seed
        self.times: dict[str, list[float]] = defaultdict(list)
        self.booked: set[str] = set()
        self.cancelled: set[str] = set()
        self.left_out: list[int] = []

    def ask(self, kind: str, method: str, path: str, body: object = None) -> tuple[int, Any]:
        def exchange() -> tuple[int, bytes]:
            connection = http.client.HTTPConnection("127.0.0.1", self.port)
            text = None if body is None else json.dumps(body)
            connection.request(method, path, text, {"Content-Type": "application/json"})
            answer = connection.getresponse()
            return answer.status, answer.read()

        milliseconds, (status, text) = timed(exchange)
        assert status < 300 or (status, kind) == (409, "Booking"), text
        self.times[kind].append(milliseconds)
        return status, json.loads(text or "null")

    def cancel(self, kind: str, name: str) -> None:
        self.booked.discard(name)  # It may go either way, if the kill comes before the answer.
        self.ask(kind, "DELETE", f"/bookings/{name}")
        self.cancelled.add(name)

    def customers(self, number: int) -> None:
        draw, own = random.Random(self.seed + number), []
        with suppress(*KILLED):
            for order in orders(self.seed + number):
                name = order["order_id"] = f"{number}-{order['order_id']}"
                body = {"order": order, "today": str(SUNDAY)}
                slots, choice = self.ask("Offer", "POST", "/offers", body)[1], draw.random()
                if slots and choice < 0.28:
                    body["slot"] = draw.choice(slots)
                    if self.ask("Booking", "POST", "/bookings", body)[0] == 201:
                        self.booked.add(name)
                        own.append(name)
                elif own and choice > 0.78:
                    self.cancel("Cancellation", own.pop(draw.randrange(len(own))))

    def dispatcher(self) -> None:
        """Cancel routed and unrouted orders in turn, but never so many that the rest fit."""
        routed = False
        with suppress(*KILLED):
            while True:
                listed = self.ask("Overbooked: list", "GET", f"/bookings?date={OVERBOOKED}")[1]
                self.left_out.append(sum(not each["routed"] for each in listed))
                if self.left_out[-1] > 5:
                    routed = not routed
                    name = next(each["order_id"] for each in listed if each["routed"] == routed)
                    self.cancel("Overbooked: cancellation", name)
                self.ask("Overbooked: routes", "GET", f"/routes/{OVERBOOKED}?partial=true")


def stored(bookings: planner.Bookings) -> set[str]:
    return {each["order_id"] for date in DATES for each in bookings.orders(date)}


def main() -> None:
    args = parser(__doc__).parse_args()
    each, vans, fewer, seconds = (45, 3, 1, 3) if args.quick else (300, 12, 6, 15)
    fleet = ", ".join(f"{d:%a}: {fewer if d == OVERBOOKED else vans}" for d in DATES)
    with tempfile.TemporaryDirectory() as folder:
        files, store = write_town(Path(folder), vans), Path(folder, "store.sqlite")
        with planner.Bookings(*files, store) as bookings:
            fill(bookings, orders(args.seed), each)
            before = stored(bookings)
        with (
            serving(files, store, "--set", f"fleet.vehicles={{{fleet}}}") as (server, port),
            ThreadPoolExecutor(CLIENTS + 1) as pool,
        ):
            load = Load(port, args.seed)
            load.booked |= before
            try:
                load.ask("Overbooked: list", "GET", f"/bookings?date={OVERBOOKED}")
                clients = [pool.submit(load.customers, n + 1) for n in range(CLIENTS)]
                clients.append(pool.submit(load.dispatcher))
                time.sleep(seconds)
                early = [client.exception() for client in clients if client.done()]
            finally:
                server.kill()
        assert not early, f"A client stopped before the kill: {early}"
        with planner.Bookings(*files, store) as bookings:
            after = stored(bookings)

    rows = (
        [kind, len(times), *(f"{ms:.0f}" for ms in np.percentile(times, [50, 99, 100]))]
        for kind, times in sorted(load.times.items())
    )
    print_table(["Request", "Count", "Median ms", "99th percentile", "Longest"], rows, args.seed)
    lost, back = load.booked - after, load.cancelled & after
    print(
        f"\nThe overbooked date had {min(load.left_out)} to {max(load.left_out)} orders left out. "
        f"{np.mean(np.array(load.times['Offer']) < 200):.1%} of offers took under 0.2 s. "
        f"After kill -9, {len(lost)} of {len(load.booked)} answered bookings were lost, and "
        f"{len(back)} of {len(load.cancelled)} cancelled ones were back."
    )
    if lost or back:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
