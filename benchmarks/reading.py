"""Time and memory to read a generated order history, at two sizes ten times apart."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.common import parser, print_table

FORMS = ("CSV", "CSV, European", "Parquet", "CSV, item rows")
ITEMS = 4
"""Rows for each order in the last form, on average."""


def write(path: Path, form: str, rows: int, seed: int) -> None:
    """Two years in 200 zones. Ids, points and times are nearly all different: the slow case."""
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "order_id": [f"A-{number:08d}" for number in range(rows)],
            "date": np.datetime64("2024-01-01", "s") + random.integers(728 * 86400, size=rows),
            "zone": random.choice([f"{zone:05d}" for zone in range(2000, 2200)], rows),
            "lat": random.normal(42.3, 0.1, rows).round(6),
            "lon": random.normal(-71.1, 0.1, rows).round(6),
            "size": random.uniform(1, 50, rows).round(1),
            "service": random.integers(5, 40, rows),
        }
    )
    if form == "CSV, item rows":
        # As a web shop has them: an order's cells are on the first of its rows only.
        orders = np.arange(rows // ITEMS)
        order = np.sort(np.append(orders, random.choice(orders, rows - len(orders))))
        frame = frame.iloc[order].reset_index(drop=True).assign(status="paid")
        frame.loc[frame["order_id"].duplicated(), ["zone", "lat", "lon", "status"]] = None
        frame["item"] = random.choice([f"SKU-{number}" for number in range(5000)], rows)
        frame["size"] = random.uniform(1, 50, rows).round(1)
        frame.to_csv(path, date_format="%Y-%m-%d %H:%M:%S -0500", index=False)
    elif form == "Parquet":
        frame.to_parquet(path)
    elif form == "CSV":
        frame.to_csv(path, index=False)
    else:
        frame.to_csv(path, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M:%S", index=False)


def read(path: Path, orders: int) -> tuple[float, float]:
    """Seconds, and the whole process's peak memory in MB."""
    from planner.io.history.weeks import read_history

    start = time.perf_counter()
    history = read_history(path)
    seconds = time.perf_counter() - start
    if len(history.orders.week) != orders:
        raise RuntimeError(f"{len(history.orders.week)} orders were read, and not {orders}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def apart(job: Callable[..., Any], *arguments: object) -> Any:
    """Run in a new process, whose peak memory is then the job's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def measure(rows: int, seed: int, repeats: int) -> Iterator[list[str]]:
    for form in FORMS:
        figures = []
        for size in (rows // 10, rows):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "orders")
                apart(write, path, form, size, seed)
                orders = size // ITEMS if form == "CSV, item rows" else size
                figures.append(
                    sorted(apart(read, path, orders) for _ in range(repeats))[repeats // 2]
                )
        (small, _), (large, memory) = figures
        yield [form, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}", f"{memory:.0f}"]


def main() -> None:
    flags = parser(__doc__).parse_args()
    rows, repeats = (50_000, 1) if flags.quick else (1_000_000, 3)
    header = ["Form", f"{rows // 10:,} rows (s)", f"{rows:,} rows (s)", "Ratio", "Peak memory (MB)"]
    print_table(header, measure(rows, flags.seed, repeats), flags.seed)


if __name__ == "__main__":
    main()
