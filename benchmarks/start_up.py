"""What a newcomer waits for: the first demo, with its compilation, and a small day's routes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.common import parser, print_table


def main() -> None:
    args = parser(__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:

        def seconds(*command: str) -> float:
            start, quiet = time.perf_counter(), {"check": True, "capture_output": True}
            whole = [
                sys.executable,
                "-m",
                "planner",
                *command,
                "--out",
                f"{folder}/{command[0]}",
                "--overwrite",
            ]
            subprocess.run(whole, env=os.environ | {"NUMBA_CACHE_DIR": folder}, **quiet)
            return time.perf_counter() - start

        first, again = seconds("demo"), seconds("demo")
        route = "route", "scenarios/tuesday.csv", "--config", "configs/town.yaml"
        routes = [seconds(*route) for _ in range(1 if args.quick else 9)]
    rows = [
        ["`planner demo`, with nothing compiled", f"{first:.1f}"],
        ["`planner demo` again", f"{again:.1f}"],
        ["`planner route` of 26 orders, the median", f"{statistics.median(routes):.2f}"],
    ]
    print_table(["Command", "Seconds"], rows, args.seed)


if __name__ == "__main__":
    main()
