"""A roster chosen with the timetable against each constant fleet, by the tests' plain simulator."""

import logging
from collections.abc import Iterator

import joblib
import numpy as np
import pandas as pd
import yaml

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from tests.dated_simulator import simulate_dates

CASES = {"boston": ((1, 3), 70, (2,)), "chicago": ((4, 9), 100, (6, 7))}
"""Each has its range, a van's cost a day, and the constant fleets that could be the best."""


def unseen_weeks(config: dict, orders: pd.DataFrame) -> list[list[pd.DataFrame]]:
    """Give weeks that are drawn anew at the volumes learnt from, and the real later weeks."""
    orders = orders.dropna(subset=["zone", "lat", "lon"])
    later = orders["date"].dt.date > config["demand"]["until"]
    known, rng = orders[~later], np.random.default_rng(JUDGE_SEED)
    volumes = known.groupby(known["date"].dt.to_period("W")).size().iloc[1:]
    real = orders[later & orders["zone"].isin(known["zone"])]
    return [
        [known.sample(count, random_state=rng) for count in volumes],
        [week for _, week in real.groupby(real["date"].dt.to_period("W"))][:-1],
    ]


def simulated(config: dict, run: planner.Run, weeks: list[pd.DataFrame], price: float) -> str:
    vans = dict(zip(run.roster["day"], run.roster["vehicles"], strict=True))
    found = pd.concat(
        joblib.Parallel(-1, backend="threading")(
            joblib.delayed(simulate_dates)(config, run.schedule, weeks, seed, vehicles=vans)
            for seed in (JUDGE_SEED, JUDGE_SEED + 1)
        )
    )
    lost = config["costs"]["unserved"] * found["unserved"].mean()
    return f"{found['distance'].mean() + lost + price * sum(vans.values()):,.0f}"


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--names", nargs="+", default=list(CASES))
    args = flags.parse_args()
    logging.disable(logging.WARNING)
    seconds = 3 if args.quick else args.seconds

    def rows() -> Iterator[list[object]]:
        for name in args.names:
            path, ((least, most), price, constants) = args.cases / f"{name}.yaml", CASES[name]
            config = yaml.safe_load(path.read_text())
            orders = pd.read_csv(
                args.data / name / "orders.csv", dtype={"zone": str}, parse_dates=["date"]
            )
            unseen, chosen = unseen_weeks(config, orders), {"min": least, "max": most}
            for fleet, forecast in (
                *((n, "none") for n in constants),
                (chosen, "none"),
                (chosen, "auto"),
            ):
                given = {
                    "fleet.vehicles": fleet,
                    "fleet.cost.day": price,
                    "demand.forecast": forecast,
                }
                run = planner.plan_schedule(
                    path, overrides=given, time_limit=seconds, seed=args.seed, write=False
                )
                yield [
                    name + ", with a forecast" * (forecast == "auto"),
                    ", ".join(map(str, run.roster["vehicles"])),
                    f"{run.summary['cost']['mean']:,.0f}",
                    *(
                        simulated(config, run, weeks[:: 9 if args.quick else 1], price)
                        for weeks in unseen
                    ),
                ]

    header = ["Case", "Vans by day", "Stated cost", "On weeks drawn anew", "On the later weeks"]
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
