"""Sample size against replications on class A, beside Table 9 of Côté et al.

Every row has the same work, which is counted, so the figures repeat. They are orders unserved a
week. "Own" is the first replications on the weeks that they were fitted to, "mean" is the first
three on fresh weeks, and "chosen" is the search's winner on the same fresh weeks.
"""

import math
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from benchmarks.planning import change, judge
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.solvers.engine.parallel.workers import Workers
from planner.solvers.schedule.recourse.plans import to_plan
from planner.solvers.schedule.recourse.weeks import tally
from planner.solvers.schedule.search.budget import usual_work
from planner.solvers.schedule.search.loop import Search
from planner.solvers.schedule.search.replications import own_trial

ROWS: dict[tuple[int | None, int | None], tuple[float, ...]] = {
    (None, None): (),
    (None, 1): (),
    (5, 200): (1.84, 5.35, 4.40),
    (25, 40): (3.04, 4.73, 4.29),
    (50, 20): (3.43, 4.60, 4.27),
    (100, 10): (3.69, 4.49, 4.24),
    (200, 5): (3.84, 4.40, 4.21),
}
"""By `search.scenarios` and `search.replications`: the published own, mean and chosen."""
ROUNDS = 1000


def searched(
    cases: Path,
    name: str,
    size: int | None,
    count: int | None,
    effort: float,
    weeks: int,
    seed: int,
) -> tuple[float, float, list[float]]:
    """Own, mean, and the chosen schedule's figure in each fresh week."""
    stated = {"search.scenarios": size, "search.replications": count, "search.effort": effort}
    case = load_case(cases / "grid" / f"{name}.yaml", {k: v for k, v in stated.items() if v})
    problem, work = case.problem, usual_work(case.problem, case.settings)
    search = Search(problem, case.settings, seed, Workers(1), Deadline(), work, None)
    [last] = deque(search.steps(search.first_state), maxlen=1)
    [chosen] = judge(case, [last.best], weeks, ROUNDS, jobs=1)
    own = mean = math.nan
    if size:
        plans = [to_plan(problem, each) for each in last.schedules[: math.ceil(weeks / size)]]
        trials = [own_trial(problem, plan, seed, number) for number, plan in enumerate(plans)]
        own = np.mean([tally(each, range(size), ROUNDS).unserved.mean() for each in trials])
        fresh = judge(case, last.schedules[:3], weeks, ROUNDS, jobs=1)
        mean = np.mean([each.unserved.mean() for each in fresh])
    return float(own), float(mean), chosen.unserved.tolist()


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--groups", type=int, nargs="+", default=range(1, 11))
    flags.add_argument("--effort", type=float, default=0.5, help="search.effort")
    args = flags.parse_args()
    groups, effort, weeks = ([1], 0.1, 20) if args.quick else (args.groups, args.effort, 400)

    def rows() -> Iterator[list[object]]:
        default = None
        for (size, count), published in ROWS.items():
            settings = size, count, effort, weeks, args.seed
            cases = [(args.cases, f"a{group:02d}-3", *settings) for group in groups]
            own, mean, chosen = map(np.array, zip(*each_case(searched, cases, args), strict=True))
            default = chosen if default is None else default
            ours = [f"{each.mean():.2f}".replace("nan", "") for each in (own, mean, chosen)]
            from_default = change(list(zip(default, chosen, strict=True)))
            theirs = " / ".join(f"{each:.2f}" for each in published)
            yield [size or "Drawn as it goes", count or "Chosen", *ours, from_default, theirs]

    header = ("Weeks", "Replications", "Own", "Mean", "Chosen", "From the default", "Published")
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
