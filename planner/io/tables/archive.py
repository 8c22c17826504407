"""Unpack the files of a .gz or .zip into a temporary folder."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from io import SEEK_END
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from planner.io.tables.folder import is_clutter, named_as_table
from planner.model.errors import InputError
from planner.model.limits import MAX_ARCHIVE_BYTES, MAX_FILES, check_limit

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"

_OF_WORKBOOKS = ("[Content_Types].xml", "xl/", "mimetype")
_BLOCK_BYTES = 1 << 20
_TOO_LARGE = "Unpack it yourself, and keep only the last year or two."
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


@dataclass(frozen=True)
class Unpacked:
    """Messages give an unpacked file's place in its archive, and not on the disk."""

    file: Path
    place: str
    name: str

    def __str__(self) -> str:
        return self.place

    def __fspath__(self) -> str:
        return str(self.file)


File = Path | Unpacked


def signature(path: File) -> bytes:
    """The first bytes tell the format: a file's name often lies about it."""
    with Path(path).open("rb") as file:
        return file.read(4)


def is_archive(path: File) -> bool:
    """A workbook is a zip file too, but is no archive of tables."""
    start = signature(path)
    if start.startswith(GZIP):
        return True
    if start not in (ZIP, b"PK\x05\x06"):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return not any(name.startswith(_OF_WORKBOOKS) for name in archive.namelist())
    except (*_DAMAGE, NotImplementedError, UnicodeError):
        return path.name.lower().endswith(".zip")


def unpack(path: Path, closing: ExitStack, passed_over: list[str]) -> list[Unpacked]:
    """Unpack the archive's tables, which last until `closing` ends."""
    folder = Path(closing.enter_context(TemporaryDirectory(prefix="planner-")))
    with _damage(path):
        if signature(path).startswith(GZIP):
            return [_gunzip(path, folder / "0")]
        return _unzip(path, folder, passed_over)


@contextmanager
def _damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError, UnicodeError) as error:
        raise InputError(
            f"{path}: the archive is damaged, or of an unusual kind ({error}). "
            "Fetch it again, or unpack it yourself."
        ) from None


def _gunzip(path: Path, target: Path) -> Unpacked:
    with path.open("rb") as file:
        file.seek(-min(4, path.stat().st_size), SEEK_END)
        stated = int.from_bytes(file.read(), "little")
    # The last bytes state the size. In a file that was cut short they are any number at all.
    if stated <= 1100 * path.stat().st_size and stated > MAX_ARCHIVE_BYTES:
        _count(path)
    with gzip.open(path) as packed:
        _copy(path, packed, target)
    return Unpacked(target, str(path), path.name)


def _count(path: Path) -> None:
    """Tell a file that is too large from a damaged one, without filling the disk."""
    with gzip.open(path) as packed:
        _check_size(path, packed.seek(MAX_ARCHIVE_BYTES + 1))


def _unzip(path: Path, folder: Path, passed_over: list[str]) -> list[Unpacked]:
    with zipfile.ZipFile(path) as archive:
        names = {PurePosixPath(m.filename): m for m in archive.infolist() if not m.is_dir()}
        files = sorted(name for name in names if not is_clutter(name))
        tables = [name for name in files if named_as_table(name)] or files
        if not tables:
            raise InputError(f"{path}: there is no table in this archive. Export it again.")
        passed_over += [f"{path.name}/{name}" for name in sorted({*files} - {*tables})]
        check_limit(path, "files", len(tables), MAX_FILES, _TOO_LARGE)
        # zipfile never gives more of a member than its stated size.
        size = sum(names[name].file_size for name in tables)
        check_limit(path, "bytes unpacked", size, MAX_ARCHIVE_BYTES, _TOO_LARGE)
        found = []
        for number, name in enumerate(tables):
            if names[name].flag_bits & 1:
                raise InputError(f"{path}: the archive has a password. Unpack it yourself.")
            with archive.open(names[name]) as packed:
                _copy(path, packed, folder / str(number))
            found.append(Unpacked(folder / str(number), f"{path}/{name}", f"{path.name}/{name}"))
    return found


def _copy(path: Path, packed: IO[bytes] | gzip.GzipFile, target: Path) -> None:
    with target.open("wb") as file:
        while block := packed.read(_BLOCK_BYTES):
            _check_size(path, file.tell() + len(block))
            file.write(block)


def _check_size(path: Path, size: int) -> None:
    if size > MAX_ARCHIVE_BYTES:
        raise InputError(
            f"{path}: unpacked, it is over the limit of {MAX_ARCHIVE_BYTES:,} bytes. {_TOO_LARGE}"
        )
