"""Our search against the paper's own, on this machine and with the same time."""

from collections.abc import Iterator

from benchmarks.common import parser, print_table
from benchmarks.planning import change, compile_first, judge, plan
from planner.jobs.week.problem.case import load_case


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=60)
    flags.add_argument("--names", nargs="+", default=["a04-3", "a07-3", "a10-3"])
    args = flags.parse_args()
    names, seconds, weeks = (
        (args.names[:1], 5, 50) if args.quick else (args.names, args.seconds, 500)
    )
    compile_first(args.cases / "grid" / "a01-1.yaml")

    def rows() -> Iterator[list[object]]:
        for name in names:
            config, shared = (
                args.cases / "grid" / f"{name}.yaml",
                ("--time-limit", seconds, "--seed", args.seed),
            )
            plans = [
                plan(config, *shared, "--set", f"search.method={m}") for m in ("paper", "race")
            ]
            paper, ours = judge(load_case(config), [each.schedule for each in plans], weeks, 1000)
            means = (f"{each.unserved.mean():.2f}" for each in (paper, ours))
            yield [name, *means, change([(paper.unserved, ours.unserved)])]

    print_table(["Case", "Unserved, paper's search", "Ours", "Change"], rows(), args.seed)


if __name__ == "__main__":
    main()
