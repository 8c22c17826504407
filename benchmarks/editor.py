"""The editor's estimates and routed prices: their times, and their agreement with `evaluate`."""

import logging
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import planner
from benchmarks.common import parser, print_table
from planner.io.schedules.schedule_file import schedule_csv
from planner.jobs.editor.editor import open_editor
from planner.model.schedule import Schedule


def shown(change: dict[str, float]) -> str:
    return f"{change['mean']:+,.0f} ({change['low']:+,.0f} to {change['high']:+,.0f})"


def rows(config: Path, folder: Path, seconds: float, seed: int) -> Iterator[list[object]]:
    """Move the first window of one zone, and then of a fifth of them, to any other of its own."""
    plan = planner.plan_schedule(config, out=folder / "plan", time_limit=seconds, seed=seed)
    editor, rng = open_editor(config, plan.folder, folder, seed), np.random.default_rng(seed)
    zones = editor.problem.zones
    for count in (1, len(zones) // 5):
        windows = dict(editor.base.windows)
        for zone in (zones[number] for number in rng.choice(len(zones), count, replace=False)):
            taken = {window.day for window in windows[zone.name]}
            free = [window for window in zone.candidates if window.day not in taken]
            windows[zone.name] = (free[rng.integers(len(free))], *windows[zone.name][1:])
        edited: Schedule = replace(editor.base, windows=windows)
        began = time.perf_counter()
        estimate, between = editor.estimate(edited)["cost_change"], time.perf_counter()
        price, ended = editor.price(edited)["cost_change"], time.perf_counter()
        (file := folder / "edited.csv").write_text(schedule_csv(edited))
        other = planner.evaluate_schedule(
            config, file, against=plan, seed=seed + 1, time_limit=seconds, write=False
        )
        yield [
            *(config.stem, count, f"{estimate:+,.0f}", f"{between - began:.3f}"),
            *(shown(price), f"{ended - between:.1f}"),
            shown(other.summary["against"][0]["change"]["cost"]),
        ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=20)
    args = flags.parse_args()
    logging.disable(logging.WARNING)

    def every_case() -> Iterator[list[object]]:
        for name in ("chicago", "bogota"):
            with tempfile.TemporaryDirectory() as folder:
                config = args.cases / f"{name}.yaml"
                yield from rows(config, Path(folder), 2 if args.quick else args.seconds, args.seed)

    header = ["Case", "Zones moved", "Estimate", "Seconds", "Routed", "Seconds", "`evaluate`"]
    print_table(header, every_case(), args.seed)


if __name__ == "__main__":
    main()
