"""Cost against time: plans under several limits, each set against its baseline by one router."""

import math
from pathlib import Path

from benchmarks.common import parser, print_table
from benchmarks.planning import compile_first, judge, plan, relative_change
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.week.problem.case import load_case

LINES = {
    "Groups 6 to 10, unserved": ("unserved", 300_000, 1000, "#1f5f94"),
    "Chicago, cost": ("cost", 120_000, 3000, "#b5451b"),
    "Boston, cost": ("cost", 300_000, 1000, "#3a7d44"),
}
"""The measure, the orders that score each case, the routing rounds, and a colour."""


def changes(args, configs: list[Path], measure: str, orders: int, rounds: int) -> list[tuple]:
    """For each limit: the change from the baselines, its interval, and the longest run."""
    scores, seconds = [], []
    for config in configs:
        case, baseline = load_case(config), args.cases / "baseline" / f"{config.stem}.csv"
        runs = [plan(config, "--time-limit", limit, "--seed", args.seed) for limit in args.limits]
        schedules = [read_schedule(baseline), *(run.schedule for run in runs)]
        weeks = orders / judge(case, schedules[:1], 20, 0)[0].orders.mean()
        found = judge(case, schedules, int(weeks / (20 if args.quick else 1)), rounds)
        scores.append([getattr(each, measure) for each in found])
        seconds.append([run.seconds for run in runs])
        print(config.stem, *(f"{each.mean():.3f}" for each in scores[-1]), flush=True)
    return [
        (*relative_change([(own[0], own[n + 1]) for own in scores]), max(s[n] for s in seconds))
        for n in range(len(args.limits))
    ]


def plot(limits: list[float], lines: dict[str, list[tuple]]) -> str:
    ends = [
        mean + side * half for line in lines.values() for mean, half, _ in line for side in (-1, 1)
    ]
    low, high = math.floor(min(0, *ends) * 25), math.ceil(max(0.01, *ends) * 25)

    def x(seconds: float) -> float:
        return round(90 + 360 * math.log(seconds / limits[0]) / math.log(limits[-1] / limits[0]))

    def y(change: float) -> float:
        return round(40 + 240 * (high - 25 * change) / (high - low))

    parts = ['<rect width="660" height="335" fill="white"/>']
    parts.append(
        '<text x="15" y="22" font-weight="bold">Change from the baseline, with 95% intervals</text>'
    )
    for step in range(low, high + 1):
        at, colour = y(step / 25), "#ddd" if step else "#444"
        parts.append(f'<path d="M65 {at}H465" stroke="{colour}"/>')
        parts.append(f'<text x="58" y="{at + 4}" text-anchor="end">{4 * step:+}%</text>')
    parts += [f'<text x="{x(s)}" y="300" text-anchor="middle">{s:g} s</text>' for s in limits]
    parts.append('<text x="270" y="322" text-anchor="middle">Time limit, on two cores</text>')
    for number, (name, line) in enumerate(lines.items()):
        colour, across = LINES[name][3], [x(limit) + 4 * (number - 1) for limit in limits]
        points = [(at, mean, half) for at, (mean, half, _) in zip(across, line, strict=True)]
        path = "M" + "L".join(f"{at} {y(mean)}" for at, mean, _ in points)
        bars = "".join(f"M{at} {y(mean - half)}V{y(mean + half)}" for at, mean, half in points)
        parts.append(f'<path d="{path}{bars}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(f'<text x="475" y="{y(line[-1][0]) + 4}" fill="{colour}">{name}</text>')
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="660" height="335" '
    head += 'font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>\n"])


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--limits", type=float, nargs="+", default=[4, 10, 60], help="in seconds")
    flags.add_argument("--numbers", type=int, nargs="+", default=[3], help="in each group")
    flags.add_argument(
        "--lines", type=int, nargs="+", default=[0, 1, 2], help="grids, and each city"
    )
    flags.add_argument("--plot", type=Path, help="an SVG file to write, for two limits or more")
    args = flags.parse_args()
    args.limits = [3, 5] if args.quick else sorted(args.limits)
    grids = [f"grid/a{g:02d}-{n}" for g in range(6, 7 if args.quick else 11) for n in args.numbers]
    compile_first(args.cases / "grid" / "a01-1.yaml")
    lines = {}
    for number, (name, cases) in enumerate(
        zip(LINES, (grids, ["chicago"], ["boston"]), strict=True)
    ):
        if number in args.lines:
            lines[name] = changes(args, [args.cases / f"{c}.yaml" for c in cases], *LINES[name][:3])
    rows = [
        [name, *(f"{mean:+.1%} ± {half:.1%} ({seconds:.1f} s)" for mean, half, seconds in line)]
        for name, line in lines.items()
    ]
    print_table(["Case", *(f"{limit:g} s" for limit in args.limits)], rows, args.seed)
    if args.plot:
        args.plot.write_text(plot(args.limits, lines))


if __name__ == "__main__":
    main()
