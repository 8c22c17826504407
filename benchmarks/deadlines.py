"""Whether commands keep their time limit, and how soon they stop on SIGTERM, on hard inputs."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.common import parser, print_table

TOWN = Path(__file__).parents[1] / "configs" / "town.yaml"
THIRTY_TIMES = ("--set", "demand.weekly=4200")
"""The town's two vans serve about 140 orders a week."""
CAPS = ("--set", "booking.caps=both")
RICH = ("--set", "fleet.break={length: 30, earliest: '11:30', latest: '13:30'}")
LARGE_FLEET = ("--set", "fleet.vehicles=1000", "--set", "demand.weekly=20000")
DAY = """\
version: 1
depot: {{x: 0, y: 0, opens: "07:00", closes: "18:00"}}
fleet: {{vehicles: {vehicles}, capacity: 100}}
demand: {{service: 3}}
travel: {{speed: 40, detour: 1, spread: 0.25}}
"""
COMPILING = "Compiling the solver"
SIGNAL_AT = 5
SIGNAL_SECONDS = 2
PATIENCE = 10
"""The seconds past what is allowed at which a command is killed."""


class Case(NamedTuple):
    limit: float
    command: tuple[object, ...]


class Ended(NamedTuple):
    seconds: float
    code: int
    megabytes: float
    cut_short: list[str]
    compiled: bool


def day(folder: Path, orders: int, seed: int) -> tuple[object, ...]:
    """Write a day's orders and a fleet that can serve them, and give `route`'s arguments."""
    rng, table, config = np.random.default_rng(seed), folder / f"{orders}.csv", f"{orders}.yaml"
    x, y = rng.uniform(-20, 20, (2, orders)).round(3)
    opens, sizes = rng.integers(8, 15, orders), rng.integers(1, 6, orders)
    windows = {"earliest": [f"{h}:00" for h in opens], "latest": [f"{h + 3}:00" for h in opens]}
    frame = pd.DataFrame({"order_id": range(orders), "x": x, "y": y, "size": sizes, **windows})
    frame.to_csv(table, index=False)
    (folder / config).write_text(DAY.format(vehicles=orders // 20))
    return "route", table, "--config", folder / config


def cases(folder: Path, field: Path, seed: int) -> dict[str, Case]:
    def from_field(name: str) -> tuple[object, ...]:
        return "route", field / name / "orders.csv", "--config", field / name / "config.yaml"

    schedule, plan = folder / "schedule.csv", ("plan", TOWN, *THIRTY_TIMES)
    zones = pd.read_csv(TOWN.parents[1] / "scenarios" / "orders.csv", dtype=str)["zone"]
    days = (("Mon", "Thu"), ("Tue", "Fri"), ("Mon", "Wed"))
    rows = [
        (zone, name, f"{8 + number % 6}:00", f"{11 + number % 6}:00")
        for number, zone in enumerate(zones.unique())
        for name in days[number % 3]
    ]
    pd.DataFrame(rows, columns=["zone", "day", "start", "end"]).to_csv(schedule, index=False)
    evaluate, risk = ("evaluate", TOWN, schedule), ("--risk", "sri")
    few_vans = "--set", "fleet.vehicles=1", "--set", "fleet.capacity=20"
    return {
        "plan": Case(8, plan),
        "plan-rich": Case(8, (*plan, *RICH)),
        "plan-caps": Case(8, (*plan, *CAPS)),
        "plan-1000-vehicles": Case(8, ("plan", TOWN, *LARGE_FLEET)),
        "plan-from": Case(8, (*plan, "--from", schedule)),
        "plan-zoning": Case(8, (*plan, "--set", "demand.zoning={design: auto}")),
        "plan-paper": Case(8, (*plan, "--set", "search.method=paper")),
        "plan-exact": Case(
            8,
            (
                "plan",
                TOWN.with_name("grid.yaml"),
                "--exact",
                "--set=windows.visits=1",
                "--set=demand.customers=45",
            ),
        ),
        "evaluate": Case(6, (*evaluate, *THIRTY_TIMES)),
        "evaluate-replay": Case(
            6, (*evaluate, *few_vans, "--replay", "--set", "demand.until=2025-06-29")
        ),
        "evaluate-live": Case(6, (*evaluate, *THIRTY_TIMES, "--live")),
        "compare": Case(8, ("compare", TOWN, *THIRTY_TIMES, "--vary", "fleet.vehicles=2,3")),
        "risk": Case(8, (*day(folder, 2000, seed), *risk)),
        "risk-rich": Case(8, (*day(folder, 1000, seed), *RICH, *risk)),
        "route-overfull": Case(2, from_field("overfull")),
        "route-overloaded": Case(
            2, (*from_field("overloaded"), "--set", "fleet.types.van.vehicles=5")
        ),
        "route-12000": Case(5, day(folder, 12_000, seed)),
    }


def run(command: Sequence[object], limit: float, most: float, signal_at: float | None) -> Ended:
    """Run a command, and kill it after `most` seconds. With a signal, time runs from that."""
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        said = Path(log.name)
        flags = "--time-limit", limit, "--out", f"{folder}/run"
        parts = [str(part) for part in (sys.executable, "-m", "planner", *command, *flags)]
        start, process = time.perf_counter(), subprocess.Popen(parts, stdout=log, stderr=log)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            seconds = time.perf_counter() - start
            if signal_at is not None and seconds > signal_at:
                os.kill(process.pid, signal.SIGTERM)
                start, signal_at = time.perf_counter(), None
            elif signal_at is None and seconds > most and COMPILING not in said.read_text():
                os.kill(process.pid, signal.SIGKILL)
            time.sleep(0.005)
        seconds = time.perf_counter() - start
        process.returncode = code = os.waitstatus_to_exitcode(ended[1])
        if code in (1, 2):
            raise SystemExit(said.read_text())
        summary = Path(folder) / "run" / "summary.json"
        cut = json.loads(summary.read_text())["cut_short"] if summary.exists() else []
        return Ended(seconds, code, ended[2].ru_maxrss / 1024, cut, COMPILING in said.read_text())


def rows(chosen: dict[str, Case]) -> Iterator[list[object]]:
    for name, (limit, command) in chosen.items():
        allowed = limit + max(1, limit / 10)
        for _ in range(3):  # A run that had to compile does not count.
            if not (whole := run(command, limit, allowed + PATIENCE, None)).compiled:
                break
        # A longer limit makes longer steps, in which a signal is harder to hear.
        stopped = run(command, 60, SIGNAL_SECONDS + PATIENCE, SIGNAL_AT)
        kept = whole.seconds <= allowed and (stopped.seconds <= SIGNAL_SECONDS or not stopped.code)
        seconds = [f"{'over ' * (e.code < 0)}{e.seconds:.1f}" for e in (whole, stopped)]
        if stopped.code == 0:
            seconds[1] = "ended first"
        cut = ", ".join(whole.cut_short)
        yield [name, limit, *seconds, "yes" if kept else "NO", f"{whole.megabytes:,.0f}", cut]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--field", type=Path, default=Path("../shared/field"), help="field cases")
    flags.add_argument("--rows", nargs="+", help="by the names in the table; by default all")
    args = flags.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        every = cases(Path(folder), args.field, args.seed)
        names = args.rows or (["plan"] if args.quick else list(every))
        if unknown := set(names) - set(every):
            flags.error(f"no row is named {', '.join(sorted(unknown))}. Choose from {list(every)}")
        chosen = {name: every[name] for name in names}
        # An installed package has its bytecode. Without any, imports take seconds longer.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.setdefault("PYTHONPYCACHEPREFIX", f"{folder}/bytecode")
        run(("plan", TOWN), 0, PATIENCE, None)
        header = ["Case", "Limit", "Seconds", "From SIGTERM", "Kept", "MB", "Cut short"]
        print_table(header, rows(chosen), args.seed)


if __name__ == "__main__":
    main()
