import errno
import logging
import os
from pathlib import Path

import pytest

from planner.solvers.engine.jit import store


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(store, "cache_root", lambda: tmp_path)


def test_the_files_that_went_unused_the_longest_make_room(monkeypatch, tmp_path):
    for second, name in enumerate(["used.kernel", "old.kernel", "recent.kernel"]):
        store.save(name, bytes(1000))
        os.utime(tmp_path / name, (second, second))
    (tmp_path / "0123456789abcdef" / "routing").mkdir(parents=True)
    (tmp_path / "not ours").write_bytes(bytes(5000))
    monkeypatch.setattr(store, "MOST_BYTES", 2500)
    assert store.load("used.kernel") == bytes(1000)
    store.save("new.kernel", b"")
    assert {path.stem for path in tmp_path.iterdir()} == {"used", "recent", "new", "not ours"}


def test_a_file_under_another_name_is_not_loaded(tmp_path):
    store.save("one.kernel", b"code")
    (tmp_path / "one.kernel").rename(tmp_path / "other.kernel")
    assert store.load("other.kernel") is None


def test_a_full_disk_is_reported_once(monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    monkeypatch.setattr(logging.getLogger("planner"), "propagate", True)
    with caplog.at_level(logging.INFO, "planner"):
        store.save("one.kernel", b"")
        store.save("other.kernel", b"")
    [message] = caplog.messages
    assert "No space left on device" in message
