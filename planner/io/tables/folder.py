"""Decide which of the files in a folder, a glob, a list or an archive may be tables."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePath

from planner.model.errors import InputError

_SUFFIXES = {
    ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq", ".gz",
    ".zip",
}  # fmt: skip
_CLUTTER = re.compile(r"\..*|~\$.*|.*\.lock|__MACOSX|thumbs\.db|desktop\.ini", re.IGNORECASE)


def is_glob(path: Path) -> bool:
    """A file that is really called `orders [1].csv` is no glob."""
    try:
        return not path.exists() and bool(re.search(r"[*?]|\[.+\]", str(_split(path)[1])))
    except OSError:
        return False


def is_clutter(path: PurePath) -> bool:
    """Hidden files, lock files and whatever is in a hidden folder are clutter."""
    return any(part != ".." and _CLUTTER.fullmatch(part) for part in path.parts)


def named_as_table(path: PurePath) -> bool:
    return path.suffix.lower() in _SUFFIXES


def entries(path: Path) -> list[Path]:
    """List what is in a folder, or matches a glob, in order of name and without clutter."""
    folder, pattern = _split(path) if is_glob(path) else (path, Path("*"))
    try:
        found = sorted(folder.glob(str(pattern)), key=_by_name)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: it cannot be searched ({error}). Check the path.") from None
    return [entry for entry in found if not is_clutter(entry.relative_to(folder))]


def without_our_own(paths: Iterable[Path]) -> list[Path]:
    """Leave out configs, the folders of runs, and what a run wrote."""
    outputs = cache(_outputs)

    def ours(path: Path) -> bool:
        if path.is_dir():
            return path.name == "runs" or bool(outputs(path))
        return path.suffix.lower() in (".yaml", ".yml") or path.name in outputs(path.parent)

    return [path for path in paths if not ours(path)]


def _by_name(path: Path) -> tuple[list[str], Path]:
    """The last file counts, so `orders (10).csv` follows `orders (2).csv` and `orders.csv`."""
    parts = (*path.parent.parts, path.stem)
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), part) for part in parts], path


def _outputs(folder: Path) -> set[str]:
    with suppress(OSError, ValueError, TypeError, KeyError):
        summary = json.loads((folder / "summary.json").read_bytes())
        if "slot-planner" in summary["versions"]:
            return {"summary.json", *summary["outputs"]}
    return set()


def _split(path: Path) -> tuple[Path, Path]:
    """Split a path after its deepest folder that exists, whose name is taken as it is."""
    folder = next((parent for parent in path.parents if parent.is_dir()), path.parent)
    return folder, path.relative_to(folder)
