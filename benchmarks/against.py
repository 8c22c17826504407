"""The speed of plain problems, against another commit of this repository, in one run.

Both run at once on one core, so that a busy machine slows them alike. It needs Linux.
"""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.planning import checkout

_JOBS = """
import json, os, sys, time, planner
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
cases, data = sys.argv[1:]
grid, city, one = f"{cases}/grid/a10-3.yaml", f"{cases}/chicago.yaml", {"jobs": 1, "write": False}
score = {"search.final_scenarios": 60, "search.final_rounds": 2000}
plan = {"search.effort": 0.02, "search.final_scenarios": 2, "search.final_rounds": 100}
jobs = {
    "Plan a grid": lambda: planner.plan_schedule(grid, overrides=plan, **one),
    "Score Chicago": lambda: planner.evaluate_schedule(
        city, f"{cases}/baseline/chicago.csv", overrides=score, **one
    ),
    "Route R101": lambda: planner.route_day(f"{data}/solomon/R101.vrp", **one),
}
seconds = {}
for name, job in jobs.items():
    start = time.process_time()
    job()
    seconds[name] = time.process_time() - start
print(json.dumps(seconds))
"""


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("commit")
    args = flags.parse_args()

    def timed(root: Path) -> dict[str, float]:
        command = [sys.executable, "-c", _JOBS, args.cases.resolve(), args.data.resolve()]
        return json.loads(subprocess.check_output(command, cwd=root, stderr=subprocess.DEVNULL))

    with checkout(args.commit) as old, ThreadPoolExecutor(2) as pool:
        runs = [list(pool.map(timed, (old, Path.cwd()))) for _ in range(2 if args.quick else 4)]
    rows = []
    for name in runs[0][0]:  # The first pair compiles.
        then, now = np.median([[each[name] for each in pair] for pair in runs[1:]], axis=0)
        rows.append([name, f"{then:.2f}", f"{now:.2f}", f"{now / then:.3f}"])
    print_table(["Job", "Seconds then", "Seconds now", "Ratio"], rows, args.seed)


if __name__ == "__main__":
    main()
