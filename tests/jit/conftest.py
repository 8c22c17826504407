import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "planner"

COUNT_COMPILES = """
import atexit
from numba.core import event

recorder = event.RecordingListener()
event.register("numba:compile", recorder)
names = lambda: {e.data["dispatcher"].py_func.__name__ for _, e in recorder.buffer}
atexit.register(lambda: print(*sorted(name for name in names() if name.startswith("k_"))))
"""


class Install:
    """A copy of the package that a test may edit, with a module of kernels and its own cache."""

    def __init__(self, folder, prelude):
        self.folder, self.prelude = folder, prelude
        self.package, self.cache = folder / "planner", folder / "cache"
        shutil.copytree(PACKAGE, self.package, ignore=shutil.ignore_patterns("__pycache__"))

    def write(self, kernels):
        (self.package / "tiny.py").write_text(kernels)

    def run(self, script, before="", **variables):
        """Returns the lines that the script printed, and the `k_` kernels that it compiled."""
        parts = "import sys", self.prelude, COUNT_COMPILES, before, "from planner.tiny import *"
        done = subprocess.run(
            [sys.executable, "-B", "-c", "\n".join([*parts, script])],
            cwd=self.folder,
            env=os.environ | {"NUMBA_CACHE_DIR": str(self.cache)} | variables,
            capture_output=True,
            text=True,
        )
        assert (done.returncode, done.stderr) == (0, "")
        *printed, compiled = done.stdout.splitlines()
        return printed, compiled.split()

    def cached(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path, "")
