"""Decode bytes as text, allowing for byte-order marks, UTF-16 and Windows code pages."""

import codecs
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from planner.io.tables.archive import File
from planner.io.tables.column import GUESS, Reading
from planner.model.errors import InputError
from planner.model.limits import MAX_LINE_BYTES, MAX_TEXT_BYTES, check_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1253", "cp1255", "cp1256"]
_SAMPLE_BYTES = 20_000

STRAY_BYTES = "planner.cp1252"
"""The error handler of this name reads files that were edited in two encodings."""


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Turn a failure to read `path` into an error for the user."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give the path of a file.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a pipe or a device. Save it as a file first.")
        yield
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror or error}.") from None


def blocks(path: File) -> Iterator[bytes]:
    with Path(path).open("rb") as file:
        while block := file.read(MAX_LINE_BYTES):
            yield block


def find_encoding(path: File, reading: Reading, notes: list[str]) -> str:
    """Find the file's encoding, to be used with `STRAY_BYTES`. A guess is added to `notes`."""
    head = next(blocks(path), b"")[:4096]
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if reading.encoding and not head.startswith(codecs.BOM_UTF8):
        return _known(path, reading)
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 25:
        raise InputError(f"{path}: this is not a text file. Save it as CSV or xlsx.")
    sample = _undecodable_words(path)
    if not sample:
        return "utf-8-sig"
    name = _code_page(sample)
    word = sample.split(b"\n")[0].decode(name, STRAY_BYTES)[:40]
    guess = "UTF-8 mixed with cp1252" if name == "utf-8-sig" else name
    cure = reading.cure("encoding", "its code page, such as cp1250", "Save it as UTF-8.")
    notes.append(
        f"{path.name} is not UTF-8, and its encoding was guessed as {guess}, "
        f"which gives {word!r}. Is that wrong? {cure}"
    )
    return name


def read_text(path: Path | str) -> str:
    """Read a whole text file, in whatever encoding it was saved."""
    path = Path(path)
    notes: list[str] = []
    with opening(path):
        check_limit(path, "bytes", path.stat().st_size, MAX_TEXT_BYTES, "Is it the right file?")
        text = path.read_text(find_encoding(path, GUESS, notes), STRAY_BYTES)
    for note in notes:
        logging.getLogger("planner").warning(note)
    return text


def _known(path: File, reading: Reading) -> str:
    name = reading.encoding or ""
    try:
        b"a,b\n".decode(name, STRAY_BYTES)
    except (LookupError, ValueError):
        cure = reading.cure("encoding", "a name such as utf-8 or cp1252", "")
        raise InputError(f"{path}: {name!r} is not an encoding. {cure}") from None
    return {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(codecs.lookup(name).name, name)


def _undecodable_words(path: File) -> bytes:
    """Sample the non-ASCII cells, one a line, from where the file first fails as UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for block in blocks(path):
        try:
            decoder.decode(block)
        except UnicodeDecodeError:
            cells = dict.fromkeys(re.split(rb'[\r\n\t,;"]', block))
            return b"\n".join(cell for cell in cells if not cell.isascii())[:_SAMPLE_BYTES]
    return b""


def _code_page(sample: bytes) -> str:
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= 2 * broken:
        return "utf-8-sig"
    # Latin scripts have an accent here and there; the others have whole words outside ASCII.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)) / 3:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"
