"""Designed zones against square grids in Bogotá: learnt on June, and replayed on July."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from planner.jobs.week.problem.case import load_case

KM_A_DEGREE = 111.2  # Bogotá is close enough to the equator for both axes.


def square_grid(points: np.ndarray, km: float, path: Path) -> Path:
    side = km / KM_A_DEGREE
    features = [
        {
            "type": "Feature",
            "properties": {"zone": f"r{row:.0f}c{-column:.0f}"},
            "geometry": shapely.box(
                *(side * np.add([column, row] * 2, [0, 0, 1, 1]))
            ).__geo_interface__,
        }
        for row, column in np.unique(points // side, axis=0)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--km", type=float, nargs="+", default=[1.5, 3, 6], help="the grids' sides")
    args = flags.parse_args()
    seconds, rounds = (10, 1000) if args.quick else (args.seconds, 20_000)

    def rows(folder: Path) -> Iterator[list[object]]:
        june = {"demand.until": "2024-06-30"}
        config = planner.draft_config(args.data / "bogota", out=folder, overrides=june).path
        history = load_case(config).history
        points = np.vstack([history.orders.point, history.later_all.point])
        zonings = {"Designed, `auto`": {"design": "auto"}} | {
            f"Squares of {km:g} km": {"outlines": square_grid(points, km, folder / f"{km}.geojson")}
            for km in args.km
        }
        for name, zoning in zonings.items():
            keys = {"demand.zoning": zoning}
            plan = planner.plan_schedule(
                config, overrides=keys, time_limit=seconds, seed=args.seed, write=False
            )
            keys |= {"search.final_rounds": rounds, "search.final_scenarios": 8}
            july = planner.evaluate_schedule(
                config, plan, replay=True, overrides=keys, seed=JUDGE_SEED, write=False
            ).summary
            yield [
                name,
                plan.schedule["zone"].nunique(),
                *(f"{july[key]['mean']:,.1f}" for key in ("cost", "distance", "unserved")),
                f"{july['unscheduled']['orders']:.1f}",
                f"{july['first_choice_share']:.0%}",
            ]

    header = ["Zones", "Number", "Cost", "Km", "Unserved", "In no zone", "First choice"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(Path(folder)), args.seed)


if __name__ == "__main__":
    main()
