"""The size of Chicago's report, and the time that it takes to make. About half a minute."""

import importlib
import time
from pathlib import Path

from benchmarks.common import parser, print_table
from planner.io.schedules.outlines import read_outlines
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.sample_week import sample_days


def main() -> None:
    options = parser(__doc__).parse_args()
    if options.quick:
        config, geojson = Path("configs/town.yaml"), Path("scenarios/zones.geojson")
        previous = None
    else:
        config, geojson = options.cases / "chicago.yaml", options.data / "chicago/zones.geojson"
        previous = read_schedule(options.cases / "baseline/chicago.csv")
    case = load_case(config)
    problem, zones = case.problem, [zone.name for zone in case.problem.zones]
    # A re-plan, since its page has every section.
    outcome = saa.solve(
        problem,
        case.settings,
        seed=options.seed,
        workers=Workers(None),
        deadline=Deadline(2 if options.quick else 20),
        previous=previous,
    )
    sample_days(problem, outcome.schedule, options.seed + 1, 1)  # Compiles what it needs.

    rows = []
    for outlined in (True, False):
        times = [time.perf_counter()]
        outlines = read_outlines(geojson, None, zones) if outlined else None
        times.append(time.perf_counter())
        days = sample_days(problem, outcome.schedule, options.seed, 2000, busiest_only=True)
        times.append(time.perf_counter())
        # Imported only now, so that the first row pays for imports and templates as a run does.
        page = importlib.import_module("planner.jobs.week.page.schedule_page").schedule_page(
            problem, outcome, sample_days=days, previous=previous, outlines=outlines
        )
        times.append(time.perf_counter())
        seconds = [
            times[1] - times[0],
            times[2] - times[1],
            times[3] - times[2],
            times[3] - times[0],
        ]
        label = f"{config.stem}, {'outlines' if outlined else 'order points'}"
        rows.append([label, f"{len(page.encode()) / 1e6:.2f}", *(f"{s:.2f}" for s in seconds)])
    header = ["Report", "MB", "Outlines, s", "Sample routes, s", "Page, s", "In all, s"]
    print_table(header, rows, options.seed)


if __name__ == "__main__":
    main()
