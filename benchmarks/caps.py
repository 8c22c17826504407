"""Orders lost with no caps, planned caps and live offers, by the tests' plain simulator."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
import yaml

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from tests.checkout import book_weeks
from tests.simulator import simulate

CAPS = {"booking.caps": "day"}
_KM_A_DEGREE = 111.195


def later_weeks(path: Path, zones: set[str]) -> tuple[dict[str, Any], list[list[dict[str, Any]]]]:
    """A city's config and its whole later weeks, on a plane where a unit is a km of road."""
    config = yaml.safe_load(path.read_text())
    depot, demand, detour = config["depot"], config["demand"], config["travel"]["detour"]
    rows = pd.read_csv(path.parent / demand["orders"], dtype={"zone": str}, parse_dates=["date"])
    rows["week"] = ((rows["date"] - pd.Timestamp(demand["until"])).dt.days - 1) // 7
    whole = (rows["date"].max() - pd.Timestamp(demand["until"])).days // 7
    scale = detour * _KM_A_DEGREE
    rows["x"] = (rows["lon"] - depot["lon"]) * scale * math.cos(math.radians(depot["lat"]))
    rows["y"] = (rows["lat"] - depot["lat"]) * scale
    rows = rows[rows["week"].between(0, whole - 1) & rows["zone"].isin(zones)]
    rows = rows[np.hypot(rows["x"], rows["y"]) < 200].assign(
        size=demand["size"], service=demand["service"]
    )
    plane = config | {
        "depot": {"x": 0, "y": 0, "opens": depot["opens"], "closes": depot["closes"]},
        "travel": {"speed": config["travel"]["speed"]},
        "demand": {},
    }
    return plane, [week.to_dict("records") for _, week in rows.groupby("week")]


def lost(
    town: dict[str, Any], schedule: pd.DataFrame, caps: Any, weeks: Any, seed: int
) -> pd.Series:
    """Live offers where `caps` is "live". Their routes are checked as they are made."""
    if isinstance(caps, str):
        weeks = weeks * 2 // 5 if isinstance(weeks, int) else weeks  # They are slow.
        return book_weeks(planner.Bookings(town, schedule), town, schedule, weeks, seed)["lost"]
    return simulate(town, schedule, weeks, seed, rounds=3000, caps=caps)["lost"]


def ratio(new: np.ndarray, old: np.ndarray) -> str:
    """With the 95% interval of a ratio of paired means, on the weeks that both have."""
    old = old[: len(new)]
    share = new.mean() / old.mean()
    half = 1.96 * (new - share * old).std(ddof=1) / math.sqrt(len(old)) / old.mean()
    return f"{new.mean():.2f} ({share:.0%} ± {half:.0%})"


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--weeks", type=int, default=300)
    flags.add_argument("--names", nargs="+", default=["grid/a07-3", "grid/a10-3", "chicago"])
    args = flags.parse_args()
    seconds, count = (4, 6) if args.quick else (args.seconds, args.weeks)
    shared = {"seed": args.seed, "write": False}

    def rows() -> Iterator[list[object]]:
        for name in args.names:
            path = args.cases / f"{name}.yaml"
            run = planner.plan_schedule(path, overrides=CAPS, time_limit=seconds, **shared)
            town, weeks = yaml.safe_load(path.read_text()), count // 2
            if "grid" not in town["demand"]:
                town, weeks = later_weeks(path, set(run.schedule["zone"]))
                weeks = weeks[:count]
            for label, impatience in (("Random day", 0), ("Soonest day", "soonest")):
                if impatience:
                    keys = CAPS | {"customers.impatience": impatience}
                    run = planner.plan_schedule(
                        path,
                        overrides=keys,
                        previous=run,
                        max_changes=0,
                        time_limit=seconds / 2,
                        **shared,
                    )
                config = town | {"customers": {"impatience": impatience}}
                found = joblib.Parallel(-1)(
                    joblib.delayed(lost)(config, run.schedule, caps, weeks, JUDGE_SEED + half)
                    for caps in (None, run.caps, "live")
                    for half in (0, 1)
                )
                free, capped, live = (np.mean(found[at : at + 2], axis=0) for at in (0, 2, 4))
                caps = "{} to {}".format(*run.caps["cap"].agg(["min", "max"]))
                yield [
                    path.stem,
                    label,
                    caps,
                    f"{free.mean():.2f}",
                    ratio(capped, free),
                    ratio(live, free),
                ]

    header = ["Case", "Customers take", "Caps", "No caps", "Planned caps", "Live offers"]
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
