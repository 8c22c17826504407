"""Schedules planned for one behaviour, under each behaviour, by the tests' plain simulator."""

from collections.abc import Iterator

import joblib
import yaml

import planner
from benchmarks.common import parser, print_table
from benchmarks.planning import JUDGE_SEED
from tests.simulator import simulate

ACTUAL = {"Random day": 0, "Impatience 0.5": 0.5, "Soonest day": "soonest"}
PLANNED = {"Random day": 0, "Soonest day": "soonest", "All three": list(ACTUAL.values())}


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--names", nargs="+", default=["a07-3", "a10-3"])
    args = flags.parse_args()
    seconds, weeks = (3, 10) if args.quick else (args.seconds, 400)

    def rows() -> Iterator[list[object]]:
        for name in args.names:
            town = yaml.safe_load((args.cases / "grid" / f"{name}.yaml").read_text())
            for label, impatience in PLANNED.items():
                config = town | {"customers": {"impatience": impatience}}
                run = planner.plan_schedule(config, time_limit=seconds, seed=args.seed, write=False)
                configs = [town | {"customers": {"impatience": each}} for each in ACTUAL.values()]
                found = joblib.Parallel(-1, backend="threading")(
                    joblib.delayed(simulate)(each, run.schedule, weeks, JUDGE_SEED)
                    for each in configs
                )
                told = run.summary["unserved"]
                yield [
                    name,
                    label,
                    *(f"{f['unserved'].mean():.1f} ± {2 * f['unserved'].sem():.1f}" for f in found),
                    f"{told['mean']:.1f} ± {told['high'] - told['mean']:.1f}",
                ]

    print_table(["Case", "Planned for", *ACTUAL, "Reported"], rows(), args.seed)


if __name__ == "__main__":
    main()
