"""Chicago and Boston against their baselines, on fresh scenarios and on the later real weeks."""

from collections.abc import Iterator

from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED, change, compile_first, judge, plan
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline, no_progress
from planner.model.search import SearchSettings
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.evaluation import score_trial
from planner.solvers.schedule.recourse.weeks import Trial

CITIES = {"chicago": (120, 200, 3000), "boston": (60, 1500, 1000)}
"""The time limit, the fresh weeks and the routing rounds."""


def main() -> None:
    args = parser(__doc__).parse_args()
    compile_first(args.cases / "grid" / "a01-1.yaml")

    def rows() -> Iterator[list[object]]:
        for city, sizes in CITIES.items():
            seconds, weeks, rounds = (size // 10 for size in sizes) if args.quick else sizes
            config = args.cases / f"{city}.yaml"
            case, ours = (
                load_case(config),
                plan(config, "--time-limit", seconds, "--seed", args.seed),
            )
            both = [read_schedule(args.cases / "baseline" / f"{city}.csv"), ours.schedule]
            settings = SearchSettings(final_scenarios=weeks // 2, final_rounds=rounds)
            trials = (Trial.of(case.problem, each, JUDGE_SEED, case.later) for each in both)
            replayed = [
                score_trial(t, settings, Workers(), Deadline(), no_progress) for t in trials
            ]
            for label, (old, new) in [
                ("fresh", judge(case, both, weeks, rounds)),
                ("replayed", replayed),
            ]:
                yield [
                    f"{city.title()}, {ours.seconds:.0f} s, {ours.megabytes:.0f} MB",
                    f"{len(new.cost)} {label}",
                    *(f"{each.cost.mean():,.1f}" for each in (new, old)),
                    change([(old.cost, new.cost)]),
                    *(f"{each.unserved.mean():.2f}" for each in (new, old)),
                ]

    header = ["Run", "Weeks", "Cost", "Baseline", "Change", "Unserved", "Baseline"]
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
