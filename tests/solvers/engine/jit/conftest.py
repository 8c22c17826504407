import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[4] / "planner"

COUNT_COMPILES = """
import atexit
from numba.core import event

recorder = event.RecordingListener()
event.register("numba:compile", recorder)
names = lambda: {e.data["dispatcher"].py_func.__name__ for _, e in recorder.buffer}
atexit.register(lambda: print(*sorted(name for name in names() if name.startswith("k_"))))
"""

UNTRIED = """
import builtins
import numba

numba.__version__ = "0.99.0"
numba.version_info = numba.version_info._replace(minor=99, short=(0, 99))
usual_import, usual_njit = builtins.__import__, numba.njit

def public_import(name, globals=None, locals=None, fromlist=(), level=0):
    # numba's C code imports in the name of its caller, and gives a list where a statement does not.
    if (globals or {}).get("__name__", "").startswith("planner") and fromlist != []:
        assert name == "numba.extending" or not name.startswith("numba."), name
    return usual_import(name, globals, locals, fromlist, level)

def public_njit(*given, **options):
    if sys._getframe(1).f_globals["__name__"].startswith("planner"):
        assert set(options) <= {"cache", "nogil", "error_model", "forceinline", "fastmath"}, options
    return usual_njit(*given, **options)

builtins.__import__, numba.njit = public_import, public_njit
"""


class Install:
    """A copy of the package that a test may edit, with a module of kernels and its own cache."""

    def __init__(self, folder, prelude):
        self.folder, self.prelude = folder, prelude
        self.untried = prelude == UNTRIED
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
        assert (done.returncode, done.stderr) == (0, ""), done.stderr
        *printed, compiled = done.stdout.splitlines()
        return printed, compiled.split()

    def cached(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())


@pytest.fixture(params=["", UNTRIED], ids=["tried", "untried"])
def install(request, tmp_path):
    """The package under the installed numba, and under one that claims a later version."""
    return Install(tmp_path, request.param)
