"""Tasks are packed for another machine. Large arguments travel apart, and workers keep them."""

import hashlib
import io
import pickle
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from planner import __version__
from planner.model.control import Deadline, SentOnce
from planner.model.errors import PlannerError

_KEEP = 16
_kept: dict[str, SentOnce] = {}
_keeping = threading.Lock()


class Reply(NamedTuple):
    result: Any
    compile_seconds: float


class Packer:
    """A packer pickles each large argument only once, however many calls use it."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[SentOnce, str, bytes]] = {}

    def pack(self, call: Callable[[], Any]) -> tuple[bytes, dict[str, bytes]]:
        """Pickle the call, and the large arguments that it names by their hashes."""
        large: dict[str, bytes] = {}
        seen = self._seen

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> str | None:
                if not isinstance(value, SentOnce):
                    return None
                if id(value) not in seen:
                    content = pickle.dumps(value)
                    seen[id(value)] = (value, hashlib.sha256(content).hexdigest(), content)
                _, key, content = seen[id(value)]
                large[key] = content
                return key

            def reducer_override(self, value: object) -> Any:
                # Each machine has its own clock, so a deadline travels as the time that is left.
                if isinstance(value, Deadline):
                    return Deadline, (value.remaining if value.limited else None,)
                return NotImplemented

        packed = io.BytesIO()
        Pickler(packed).dump(call)
        return packed.getvalue(), large


def run_packed(version: str, packed: bytes, large: dict[str, bytes | None]) -> Reply | None:
    """Run a packed call on a worker. `None` asks for it again, with the large arguments."""
    if version != __version__:
        raise PlannerError(
            f"A worker has slot-planner {__version__}, and this machine has {version}. "
            "Install the same version on every machine."
        )
    at_hand = {key: _recall(key, content) for key, content in large.items()}
    if any(value is None for value in at_hand.values()):
        return None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, key: str) -> SentOnce | None:
            return at_hand[key]

    before = Deadline.compile_seconds
    result = Unpickler(io.BytesIO(packed)).load()()
    return Reply(result, Deadline.compile_seconds - before)


def _recall(key: str, content: bytes | None) -> SentOnce | None:
    with _keeping:
        value = _kept.pop(key, None) or (pickle.loads(content) if content else None)
        if value is not None:
            _kept[key] = value
            if len(_kept) > _KEEP:
                del _kept[next(iter(_kept))]
        return value
