"""Long benchmarks in parts: each case is solved by itself, and its figures can be kept."""

import argparse
import json
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import joblib

from benchmarks.common import parser


def parser_in_parts(description: str | None) -> argparse.ArgumentParser:
    flags = parser(description)
    flags.add_argument("--jobs", type=int, default=joblib.cpu_count(), help="cases at a time")
    flags.add_argument(
        "--store", type=Path, metavar="FOLDER",
        help="keep each case's figures there, and skip the cases that it holds. "
        "Empty it when the code changes.",
    )  # fmt: skip
    return flags


def each_case(
    solve: Callable[..., Any], cases: Iterable[tuple[Any, ...]], args: argparse.Namespace
) -> list[Any]:
    """`solve(*case)` for every case, each on one core. It must return what JSON can hold."""
    name = f"{Path(solve.__code__.co_filename).stem}-{solve.__name__}"
    return joblib.Parallel(args.jobs, batch_size=1)(
        joblib.delayed(_stored)(solve, case, args.store, name) for case in cases
    )


def _stored(solve: Callable[..., Any], case: tuple[Any, ...], store: Path | None, name: str) -> Any:
    file = store / f"{name}-{joblib.hash(repr(case))}.json" if store else None
    if file and file.exists():
        return json.loads(file.read_text())
    text = json.dumps(solve(*case))
    print(
        *(each for each in case if not isinstance(each, Path)),
        text[:300],
        file=sys.stderr,
        flush=True,
    )
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.with_suffix(".part").write_text(text)
        file.with_suffix(".part").replace(file)
    return json.loads(text)
