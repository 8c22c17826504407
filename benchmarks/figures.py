"""What is reported under a time limit, beside careful routing of the very same days."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import planner
from benchmarks.common import parser, print_table
from planner.draws import stream
from planner.files.schedules.schedule_file import read_schedule
from planner.parallel.workers import Workers
from planner.problems.case import load_case
from planner.schedule.recourse.plans import to_plan
from planner.schedule.recourse.weeks import Trial, tally_days


class Town(NamedTuple):
    """The area of metro.yaml, cut into so many rows of zones."""

    rows: int
    vehicles: int
    runs: list[tuple[str, int]]
    """Commands and their time limits. `evaluate` scores the plan before it."""
    careful_days: int
    careful_rounds: int


TOWNS = {
    40: Town(4, 2, [("plan", 10)], 200, 30_000),
    200: Town(8, 6, [("plan", 20)], 20, 200_000),
    1000: Town(20, 22, [("plan", 30), ("plan", 120)], 6, 1_500_000),
    3000: Town(20, 60, [("plan", 30), ("evaluate", 240)], 2, 3_000_000),
}


def rows(config: Path, orders: int, seed: int, out: Path) -> Iterator[list[object]]:
    town = TOWNS[orders]
    grid = {"rows": town.rows, "columns": town.rows * 5 // 4, "cell": 20 / town.rows}
    sizes = {"demand.grid": grid, "demand.customers": 5 * orders, "fleet.vehicles": town.vehicles}
    problem = load_case(config, sizes).problem
    for command, seconds in town.runs:
        flags = {"overrides": sizes, "time_limit": seconds, "seed": seed, "overwrite": True}
        if command == "plan":
            summary = planner.plan_schedule(config, out=out / "plan", **flags).summary
        else:
            summary = planner.evaluate_schedule(config, out / "plan", out=out, **flags).summary
        scored = summary["evaluation"]
        label = [f"{orders:,}", f"`{command}`, {seconds} s", f"{summary['seconds']:.0f}"]
        if scored["withheld"]:
            yield [*label, "withheld", *[""] * 5]
            continue
        plan = to_plan(problem, read_schedule(out / "plan"))
        trial = Trial(problem, plan, stream(seed, "evaluation"))
        days = min(town.careful_days, 5 * scored["weeks"])
        # A day's routes depend on its content and rounds alone, so these are the reported ones.
        reported, careful = (
            np.concatenate([part.scores for part in Workers().map(tally_days, tasks)])
            for rounds in (scored["routing_rounds"], town.careful_rounds)
            for tasks in [[(trial, day, day + 1, rounds) for day in range(days)]]
        )
        yield [
            *label,
            f"{scored['weeks']} at {scored['routing_rounds']:,}",
            "yes" if scored["settled"] else "no",
            f"{days} at {town.careful_rounds:,}",
            " and ".join(f"{5 * each['distance'].mean():,.0f}" for each in (reported, careful)),
            f"{reported['distance'].sum() / careful['distance'].sum() - 1:+.1%}",
            " and ".join(f"{5 * each['unserved'].mean():.2f}" for each in (reported, careful)),
        ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--orders", type=int, nargs="+", choices=list(TOWNS), default=list(TOWNS))
    args = flags.parse_args()
    header = ["Orders a day", "Run", "Took, s", "Weeks at rounds", "Settled"]
    header += ["Careful days at rounds", "Km a week, reported and careful", "Error", "Unserved"]
    with tempfile.TemporaryDirectory() as out:
        towns = [40] if args.quick else args.orders
        found = (r for n in towns for r in rows(args.cases / "metro.yaml", n, args.seed, Path(out)))
        print_table(header, found, args.seed)


if __name__ == "__main__":
    main()
