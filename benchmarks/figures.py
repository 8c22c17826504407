"""The width, bias and coverage of the figures that a time limit gives, over many seeds.

Each run scores a schedule in the time that `plan` keeps back. The truth is a long, plain
calculation on other weeks.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

from benchmarks.common import parser, print_table
from planner.io.schedules.schedule_file import read_schedule
from planner.io.terminal.flags import overrides
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.evaluation import Estimate, Evaluation
from planner.model.problem import Problem
from planner.model.schedule import Schedule
from planner.model.search import SearchSettings
from planner.solvers.demand.scenarios import sized_weeks
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.effort import SCORING, usual_rounds
from planner.solvers.schedule.recourse.evaluation import evaluate
from planner.solvers.schedule.recourse.plans import to_schedule
from planner.solvers.schedule.recourse.prepared import prepared
from planner.solvers.schedule.recourse.weeks import Trial, tally
from planner.solvers.schedule.search.start import first_plan

Scored = tuple[Problem, Schedule]

MEASURES = ("cost", "distance", "unserved")
TRUTH_SEED = 987
SOLVING_SHARE = 0.92
"""Of a time limit: what reading the input and writing the report leave."""


def plain_means(case: Scored, weeks: int, rounds: int, workers: Workers) -> dict[str, float]:
    """Route one week from the middle of each of so many equal slices of the volume, in full."""
    trial = Trial.of(*case, TRUTH_SEED)
    sizes = sized_weeks(prepared(trial.problem).demand.origin, TRUTH_SEED, range(100 * weeks))
    numbers = np.lexsort((sizes["count"], sizes["volume"]))[50::100].tolist()
    total = reduce(add, workers.map(tally, [(trial, range(n, n + 1), rounds) for n in numbers]))
    values = total.cost(trial.problem.costs), total.distance, total.unserved
    return {name: float(each.mean()) for name, each in zip(MEASURES, values, strict=True)}


def limited(case: Scored, seconds: float, seed: int, workers: Workers) -> Evaluation:
    """A second copy of the schedule takes the time that the constructed start would."""
    deadline = Deadline(seconds)
    _, found = evaluate(
        [case, case], SearchSettings(), seed=seed, workers=workers, deadline=deadline, choosing=True
    )
    shown = [found.estimate(name) for name in MEASURES] if len(found.cost) else []
    print(f"{deadline.elapsed:.1f} s, {len(found.cost)}", found.effort, *shown, file=sys.stderr)
    return found


def rows(runs: Sequence[Evaluation], truth: dict[str, float]) -> Iterator[list[object]]:
    for name in MEASURES:
        found: list[Estimate] = [run.estimate(name) for run in runs if not run.effort.withheld]
        if not found:
            return
        true = truth[name]
        scale, style = (1.0, ".1f") if name == "unserved" else (true, ".1%")
        errors = np.array([each.mean - true for each in found]) / scale
        widths = np.array([each.half_width for each in found]) / scale
        yield [
            name.capitalize(),
            f"{true:,.1f}",
            f"{errors.mean():+{style}}, {errors[np.abs(errors).argmax()]:+{style}}",
            f"±{np.median(widths):{style}}, ±{widths.max():{style}}",
            f"{sum(each.low <= true <= each.high for each in found)} of {len(runs)}",
        ]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("case", nargs="?", default="city", help="a config's name among the cases")
    flags.add_argument("--set", action="append", help="KEY=VALUE, as for the planner")
    flags.add_argument("--time-limit", type=float, default=60, help="of the plan")
    flags.add_argument("--runs", type=int, default=20)
    flags.add_argument("--jobs", type=int)
    flags.add_argument("--weeks", type=int, default=52, help="of the plain calculation")
    flags.add_argument("--rounds", type=int, help="of the plain calculation; else the usual")
    flags.add_argument("--store", type=Path, help="a file that keeps the plain calculation")
    args = flags.parse_args()
    if args.quick:
        args.case, args.runs, args.weeks, args.rounds = "bogota", 1, 2, 3000
    problem = load_case(args.cases / f"{args.case}.yaml", overrides(args.set)).problem
    start, workers = to_schedule(problem, first_plan(problem, 0)), Workers(args.jobs)
    baseline = args.cases / "baseline" / f"{args.case}.csv"
    case = problem, read_schedule(baseline) if baseline.exists() else start
    if args.store and args.store.exists():
        truth = json.loads(args.store.read_text())
    else:
        truth = plain_means(case, args.weeks, args.rounds or usual_rounds(problem), workers)
    if args.store:
        args.store.write_text(json.dumps(truth))
    seconds = SCORING.most_share * SOLVING_SHARE * args.time_limit
    runs = [limited(case, seconds, args.seed + run, workers) for run in range(args.runs)]
    header = ["Figure", "Plain", "Error: mean, worst", "Interval: median, widest", "Held"]
    print_table(header, rows(runs, truth), args.seed)


if __name__ == "__main__":
    main()
