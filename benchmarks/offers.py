"""How long an offer takes with 300 orders on each of five days, in Python and over HTTP."""

import datetime as dt
import http.client
import itertools
import json
import mmap
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

import planner
from benchmarks.common import parser, print_table
from planner.model.booking import Booking, Order
from planner.model.fleet import Features, Vehicle
from planner.model.schedule import Window
from planner.model.travel import Travel
from planner.solvers.booking.day import BookedDay
from planner.solvers.booking.legs import Network, travel_legs

SUNDAY, DAYS, CLIENTS = dt.date(2027, 1, 3), ["Mon", "Tue", "Wed", "Thu", "Fri"], 4


def write_town(folder: Path, vehicles: int) -> list[Path]:
    """36 zones on 18 km square. Each is offered three hours on every day."""
    config = {
        "depot": {"x": 9, "y": 9, "opens": "08:00", "closes": "18:00"},
        "fleet": {"vehicles": vehicles, "capacity": 1000},
        "travel": {"speed": 25, "detour": 1.3},
    }
    starts = {(z, day): 8 + (z * 5 + n * 3) % 8 for z in range(36) for n, day in enumerate(DAYS)}
    rows = [(*key, f"{hour:02d}:00", f"{hour + 3}:00") for key, hour in starts.items()]
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    table = pd.DataFrame(rows, columns=["zone", "day", "start", "end"])
    table.to_csv(folder / "schedule.csv", index=False)
    return [folder / "config.yaml", folder / "schedule.csv"]


def orders(seed: int) -> Iterator[dict[str, Any]]:
    rng = np.random.default_rng(seed)
    for number in itertools.count():
        x, y = rng.uniform(0, 18, 2).tolist()
        amounts = {"size": rng.uniform(10, 30), "service": rng.uniform(8, 16)}
        yield {
            "order_id": str(number),
            "zone": int(x // 3 + 6 * (y // 3)),
            "x": x,
            "y": y,
        } | amounts


def fill(bookings: planner.Bookings, stream: Iterator[dict[str, Any]], each: int) -> int:
    """Returns the fewest that a day took."""
    taken: Counter[str] = Counter(dict.fromkeys(DAYS, 0))
    for order in itertools.islice(stream, 8 * each):
        if slots := [slot for slot in bookings.offer(order, SUNDAY) if taken[slot.day] < each]:
            slot = min(slots, key=lambda slot: taken[slot.day])
            bookings.book(order, slot)
            taken[slot.day] += 1
        if min(taken.values()) == each:
            break
    return min(taken.values())


def timed(call: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    start = time.perf_counter()
    found = call(*arguments)
    return 1000 * (time.perf_counter() - start), found


@contextmanager
def serving(files: list[Path], store: Path, *flags: str) -> Iterator[tuple[subprocess.Popen, int]]:
    """Run `planner serve` on loopback, and give its process and its port."""
    command = [sys.executable, "-m", "planner", "serve", *files, "--store", store, "--port", "0"]
    with subprocess.Popen([*command, *flags], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, int(re.search(r"1:(\d+)", server.stdout.readline())[1])
        finally:
            server.terminate()


def requests_a_second(files: list[Path], store: Path, sample: list[dict[str, Any]]) -> float:
    with serving(files, store) as (_, port):

        def client(own: list[dict[str, Any]]) -> None:
            connection = http.client.HTTPConnection("127.0.0.1", port)
            for order in own:
                body = json.dumps({"order": order, "today": str(SUNDAY)})
                connection.request("POST", "/offers", body, {"Content-Type": "application/json"})
                answer = connection.getresponse()
                assert answer.read() and answer.status == 200

        client(sample[:3])
        with ThreadPoolExecutor(CLIENTS) as pool:
            parts = [sample[n::CLIENTS] for n in range(CLIENTS)]
            return 1000 * len(sample) / timed(lambda: list(pool.map(client, parts)))[0]


def megabytes_a_date(seed: int, booked: int, dates: int = 8) -> float:
    """The memory that each date takes, once it has that many orders. It needs Linux."""

    def resident() -> float:
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 2**20

    travel, window = Travel(25, 1.3), Window("Mon", 480, 1080)
    network = Network(((Order("", "", (9, 9)), travel_legs(travel)),), travel)
    vans = tuple(Vehicle(str(number), 1000, 480, 1080) for number in range(booked // 20))
    bookings = [
        Booking(Order(o["order_id"], "", (o["x"], o["y"]), o["size"], o["service"]), window)
        for o in itertools.islice(orders(seed), booked)
    ]
    days = [BookedDay(vans, network, Features(), bookings)]
    before = resident()
    days += [BookedDay(vans, network, Features(), bookings) for _ in range(dates)]
    return (resident() - before) / dates


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--vehicles", type=int, nargs="+", default=[12, 9, 8])
    args = flags.parse_args()
    each, count = (30, 50) if args.quick else (300, 600)

    def row(vehicles: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            files, store = write_town(Path(folder), vehicles), Path(folder, "store.sqlite")
            with planner.Bookings(*files, store) as bookings:
                booked = fill(bookings, stream := orders(args.seed), each)
                sample = list(itertools.islice(stream, count))
                times, offers = zip(
                    *(timed(bookings.offer, o, SUNDAY) for o in sample), strict=True
                )
                books = []
                for order in sample[: count // 10]:
                    for slot in bookings.offer(order, SUNDAY)[:1]:
                        books.append(timed(bookings.book, order, slot)[0])
                        bookings.cancel(order["order_id"])
            return [
                vehicles,
                booked,
                f"{1 - sum(map(len, offers)) / (5 * count):.0%}",
                *(
                    f"{ms:.1f}"
                    for ms in (*np.percentile(times, [50, 99]), np.median(books or np.nan))
                ),
                f"{requests_a_second(files, store, sample):.0f}",
            ]

    header = ["Vans", "Orders a day", "Windows refused", "Offer, median ms", "99th percentile"]
    print_table(
        [*header, "Booking, median ms", "Offers a second over HTTP"],
        map(row, args.vehicles),
        args.seed,
    )
    print(f"\nA date of 1,000 orders takes {megabytes_a_date(args.seed, 1000):.1f} MB.")


if __name__ == "__main__":
    main()
