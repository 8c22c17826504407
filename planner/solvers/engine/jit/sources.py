"""Find the files of this package that a module imports, directly or through others.

They are found by a pattern, because parsing them would slow every command's start. It may find a
file too many, such as one in a comment, which only makes a kernel compile more often.
"""

import functools
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parents[3]

# Names in brackets run over lines, whose comments may hold brackets of their own.
_FROM = re.compile(r"from *(\.+|planner\b)([\w.]*) +import\b *(\((?:#.*|[^#)])*|[^;\n]*)")
_DOTTED = re.compile(r"planner((?:\.\w+)+)")


def source_digests(module: Path) -> dict[Path, str]:
    """Hash the module's file, and each file of the package that it can reach by imports."""
    digests: dict[Path, str] = {}
    pending = [module]
    while pending:
        path = pending.pop()
        if path not in digests:
            digests[path], imported = _read(path)
            pending += imported
    return digests


@functools.cache
def _read(path: Path) -> tuple[str, list[Path]]:
    data = path.read_bytes()
    text = data.decode(errors="replace").replace("\r\n", "\n").replace("\\\n", " ")
    imported = [file for folder, name in _names(path, text) for file in _files(folder, name)]
    return hashlib.sha256(data).hexdigest(), imported


def _names(path: Path, text: str) -> Iterator[tuple[Path, str]]:
    """Yield each dotted name that may be a module's, with the folder from which it starts."""
    for name in _DOTTED.findall(text):
        yield PACKAGE, name
    for start, module, names in _FROM.findall(text):
        folder = PACKAGE if start == "planner" else path.parents[: len(start)][-1]
        for name in ["", *re.findall(r"\w+", names)]:
            yield folder, f"{module}.{name}"


def _files(folder: Path, name: str) -> list[Path]:
    """List the module that the name leads to, and the `__init__.py` of each package on the way."""
    files = []
    for part in filter(None, name.split(".")):
        entries = _entries(folder)
        files += [entries[file] for file in ("__init__.py", f"{part}.py") if file in entries]
        if part not in entries:
            return files
        folder = entries[part]
    return files + [path for file, path in _entries(folder).items() if file == "__init__.py"]


@functools.cache
def _entries(folder: Path) -> dict[str, Path]:
    return {path.name: path for path in folder.iterdir()} if folder.is_dir() else {}
