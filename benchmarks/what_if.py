"""What an hour of window and a van are worth in Chicago: `planner compare` on nine variants."""

import tempfile

from benchmarks.common import parser, print_table
from planner import compare_variants
from planner.cli.results import interval


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--seconds", type=float, default=300, help="for the whole comparison")
    options = flags.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        summary = compare_variants(
            options.cases / "chicago.yaml",
            vary={"windows.width": ["3h", "2h", "4h"], "fleet.vehicles": [7, 6, 8]},
            seed=options.seed,
            time_limit=15 if options.quick else options.seconds,
            out=folder,
        ).summary
    rows = [
        (
            "{}, {} vehicles".format(*row["values"].values()) if row["values"] else row["variant"],
            f"{row['unserved']['mean']:.2f}",
            interval(row["change"]["unserved"], signed=True) if number else "",
            f"{row['distance']['mean']:,.0f}",
            interval(row["change"]["distance"], signed=True) if number else "",
        )
        for number, row in enumerate(summary["variants"])
    ]
    print_table(("Variant", "Unserved a week", "Change", "Km a week", "Change"), rows, options.seed)
    scored = summary["evaluation"]
    print(
        f"\n{summary['seconds']:.0f} s; {scored['weeks']} weeks at {scored['routing_rounds']} "
        "rounds. Changes are from the first row, with paired 95% intervals."
    )


if __name__ == "__main__":
    main()
