"""What each part of the schedule search gains: the same time, with that part taken out."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from benchmarks.common import parser, print_table
from benchmarks.large_towns import judged
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline, no_progress
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule import saa
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.search import challengers, common_sample, loop
from planner.solvers.schedule.search.pacing import measure_start

TOWNS = {"chicago": (5, 60, 1000), "city": (20, 6, 6000)}
"""Each town is searched for so many seconds, and judged on so many weeks and rounds."""

_accept, _keys = loop.Search._accept, common_sample.CommonDays._keys


def _on_trust(search, state, plans, kept, work, counts=False, rounds=None):
    """Take the first descent's result unrouted. Starts are still chosen by routing."""
    if not counts:
        return _accept(search, state, plans, kept, work, counts, rounds)
    found = to_schedule(search.problem, plans[0])
    return replace(state, best=found, schedules=(found,) * kept)


def _never_seen(days, plan, rounds):
    return [f"{key} {np.random.random()}" for key in _keys(days, plan, rounds)]


WITHOUT = {
    "Nothing": nullcontext,
    "Perturbation": lambda: patch.object(challengers, "perturbed", lambda _, plan, *a: plan.copy()),
    "Acceptance": lambda: patch.object(loop.Search, "_accept", _on_trust),
    "The cache": lambda: patch.object(common_sample.CommonDays, "_keys", _never_seen),
    "The copy's correction": lambda: patch.object(loop, "corrected", lambda copy, *_: copy),
}


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--town", choices=TOWNS, default="chicago")
    flags.add_argument("--seeds", type=int, default=4)
    flags.add_argument("--parts", type=int, nargs="+", default=[0, 1, 2, 3], help="by their rows")
    args = flags.parse_args()
    (seconds, *effort), workers = (2, 2, 100) if args.quick else TOWNS[args.town], Workers()
    case = load_case(args.cases / f"{args.town}.yaml")
    problem, baseline = case.problem, read_schedule(args.cases / "baseline" / f"{args.town}.csv")
    old = judged(problem, baseline, baseline, *effort)[0]
    measure_start(problem, case.settings, args.seed, workers, Deadline(60))

    def change(seed: int) -> float:
        shared = {"workers": workers, "deadline": Deadline(seconds), "progress": no_progress}
        found = saa.unscored_plan(problem, case.settings, seed=seed, **shared)
        return judged(problem, found, baseline, *effort)[0] / old - 1

    def rows() -> Iterator[list[object]]:
        for name in (list(WITHOUT)[number] for number in args.parts):
            with WITHOUT[name]():
                found = [change(args.seed + n) for n in range(1 if args.quick else args.seeds)]
            yield [name, f"{np.mean(found):+.1%}", ", ".join(f"{each:+.1%}" for each in found)]

    print_table(["Without", "Change from the baseline", "For each seed"], rows(), args.seed)


if __name__ == "__main__":
    main()
