"""Window widths, working hours and drivers on class A, beside Tables 10 and 11 of Côté et al.

Each table is one `planner compare` for each group. The search stops on a count of work, so the
figures repeat. A change in distance is the mean of the groups' own, from the table's first row.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import yaml

from benchmarks.common import print_table
from benchmarks.parts import each_case, parser_in_parts
from planner import compare_variants

PUBLISHED: dict[str, dict[object, tuple[float, float] | None]] = {
    "widths": {
        "all-day": (3.26, 0.0), "5h": (3.69, 0.128), "4h": (3.79, 0.143), "3h": (4.28, 0.19),
        "2h": (5.82, 0.373), "90min": (8.06, 0.432), "1h": (12.76, 0.486),
    },
    "hours": {
        0: (4.28, 0.0), -2: (21.47, -0.168), -1: (10.44, -0.068),
        1: (1.71, 0.032), 2: (0.97, 0.024),
    },
    "drivers": {
        0: (4.28, 0.0), -2: (23.45, -0.348), -1: (14.44, -0.238),
        1: (1.33, 0.099), 2: (0.57, 0.052),
    },
    "steps": dict.fromkeys(("1h", "30min")),
    "visits": dict.fromkeys(("auto", "auto+1")),
}  # fmt: skip
"""Unserved a week, and the change in distance. The last two tables try our own defaults."""


def varied(config: Path, table: str) -> tuple[str, list[object]]:
    """The key that a table varies, and its value in each row. One driver always stays."""
    given, rows = yaml.safe_load(config.read_text()), list(PUBLISHED[table])
    if table == "hours":
        return "depot.closes", [f"{int(given['depot']['closes'][:2]) + more}:00" for more in rows]
    if table == "drivers":
        return "fleet.vehicles", [max(given["fleet"]["vehicles"] + more, 1) for more in rows]
    return f"windows.{table if table == 'visits' else table.removesuffix('s')}", rows


def compared(
    cases: Path, name: str, table: str, effort: float, weeks: int, seed: int
) -> list[tuple[float, float]]:
    """Each row's unserved orders and distance. As in the paper, visits follow the width alone."""
    config = cases / "grid" / f"{name}.yaml"
    key, values = varied(config, table)
    settings = {"search.effort": effort, "search.final_scenarios": weeks}
    settings |= {"search.final_rounds": 1000} | (
        {"windows.visits": "auto"} if table == "widths" else {}
    )
    rows = compare_variants(
        config, vary={key: list(dict.fromkeys(values))}, overrides=settings,
        references=False, write=False, seed=seed, jobs=1,
    ).summary["variants"]  # fmt: skip
    found = dict(zip(dict.fromkeys(values), rows, strict=True))
    return [(found[v]["unserved"]["mean"], found[v]["distance"]["mean"]) for v in values]


def main() -> None:
    flags = parser_in_parts(__doc__)
    flags.add_argument("--tables", nargs="+", choices=PUBLISHED, default=list(PUBLISHED))
    flags.add_argument("--groups", type=int, nargs="+", default=range(1, 11))
    flags.add_argument("--effort", type=float, default=0.2, help="search.effort")
    args = flags.parse_args()
    groups, effort, weeks = ([4], 0.02, 20) if args.quick else (args.groups, args.effort, 400)

    def rows() -> Iterator[list[object]]:
        for table in args.tables:
            cases = [(args.cases, f"a{g:02d}-3", table, effort, weeks, args.seed) for g in groups]
            unserved, distance = np.array(each_case(compared, cases, args)).T
            changes = (distance / distance[0] - 1).mean(axis=1)
            for row, (value, theirs) in enumerate(PUBLISHED[table].items()):
                published = [f"{theirs[0]:.2f}", f"{theirs[1]:+.1%}"] if theirs else ["", ""]
                yield [
                    table,
                    value,
                    f"{unserved[row].mean():.2f}",
                    f"{changes[row]:+.1%}",
                    *published,
                ]

    header = ("Table", "Row", "Unserved", "Distance", "Published unserved", "Published distance")
    print_table(header, rows(), args.seed)


if __name__ == "__main__":
    main()
