"""Cities with their coordinates taken away: where the orders are put, and what that costs."""

import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import parser, print_table
from benchmarks.planning import change, judge, plan
from planner.io.postcodes.placing import with_places
from planner.io.tables import Column, read_table
from planner.jobs.week.problem.case import load_case
from planner.model.arrays import Floats
from planner.solvers.travel.legs import straight

EFFORT, WEEKS, ROUNDS = 0.02, 60, 1000
FAR_KM = 50
"""A true point this far from its estimate is a fault in the data."""


def both_ways(orders: Path, postal_file: Path) -> tuple[pd.DataFrame, Floats]:
    """The orders that have a true point and a known postcode, and their estimated points."""
    rows = pd.read_csv(orders, dtype={"zone": str, "order_id": str})
    table = read_table(orders, [Column("date", "date"), Column("zone")], lenient=True)
    table = with_places(table, postal_file)[0]
    guess = np.column_stack([table["lat"], table["lon"]])
    kept = straight(rows[["lat", "lon"]].to_numpy(), guess, True) < FAR_KM
    return rows[kept], guess[kept]


def geometry(data: Path, postal_file: Path) -> Iterator[list[object]]:
    for city in ("chicago", "boston"):
        rows, guess = both_ways(data / city / "orders.csv", postal_file)
        week = pd.to_datetime(rows["date"].str[:10]).dt.to_period("W")
        for label, points in (("true", rows[["lat", "lon"]].to_numpy()), ("estimated", guess)):
            middle = pd.DataFrame(points).groupby(rows["zone"].to_numpy()).transform("mean")
            radius = straight(points, middle.to_numpy(), True).mean()
            weeks = (points[at] for at in rows.groupby(week).indices.values() if len(at) > 3)
            near = [np.sort(straight(each[:, None], each, True))[:, 1:4] for each in weeks]
            figures = (f"{km:.2f}" for km in (radius, np.concatenate(near).mean()))
            yield [f"{city.title()}, {label}", f"{len(rows):,}", *figures]


def planning(
    data: Path, config: Path, postal_file: Path, seed: int, share: float
) -> Iterator[list[object]]:
    rows = both_ways(data / "chicago" / "orders.csv", postal_file)[0]
    with tempfile.TemporaryDirectory() as folder:
        full, bare = Path(folder, "full.csv"), Path(folder, "bare.csv")
        rows.to_csv(full, index=False)
        rows.drop(columns=["lat", "lon"]).to_csv(bare, index=False)
        inputs = [{"demand.orders": full}, {"demand.orders": bare, "demand.postcodes": postal_file}]
        # The plan's own scoring is cut short, as all rows are scored alike below.
        search = {"effort": EFFORT * share, "final_scenarios": 2, "final_rounds": 10}
        schedules = []
        for keys in inputs:
            pairs = [*keys.items(), *((f"search.{key}", value) for key, value in search.items())]
            flags = [part for key, value in pairs for part in ("--set", f"{key}={value}")]
            schedules.append(plan(config, *flags, "--seed", seed).schedule)
        true, estimated = (load_case(config, keys) for keys in inputs)
    weeks, rounds = int(WEEKS * share), int(ROUNDS * share)
    scores = judge(true, schedules, weeks, rounds) + judge(estimated, schedules[1:], weeks, rounds)
    labels = [
        ("Coordinates", "True places"),
        ("ZIP codes", "True places"),
        ("ZIP codes", "Estimated places"),
    ]
    for label, score, before in zip(labels, scores, [None, *scores], strict=False):
        yield [
            *label,
            f"{score.cost.mean():,.1f}",
            change([(before.cost, score.cost)]) if before else "",
            f"{score.distance.mean():,.1f}",
            f"{score.unserved.mean():.2f}",
            f"{score.day_minutes.sum(axis=1).mean() / 60:.1f}",
        ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--no-plans", action="store_true", help="only the table of distances")
    args = flags.parse_args()
    logging.getLogger("planner").setLevel(logging.ERROR)
    postal_file = (args.data / "postcodes" / "US.txt").resolve()
    header = ["Places", "Orders", "Km to the ZIP code's middle", "Km to a week's three nearest"]
    print_table(header, geometry(args.data, postal_file), args.seed)
    if not args.no_plans:
        share = 0.1 if args.quick else 1.0
        rows = planning(args.data, args.cases / "chicago.yaml", postal_file, args.seed, share)
        header = ["Planned from", "Scored on", "Cost", "Change", "Km", "Unserved", "Hours"]
        print_table(header, rows, args.seed)


if __name__ == "__main__":
    main()
