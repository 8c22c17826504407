import sys
from pathlib import Path

import llvmlite
import numba
import numpy as np
import pytest
from llvmlite import binding

from planner.solvers.engine.jit import cache_key as keys
from planner.solvers.engine.jit.sources import PACKAGE, source_digests


def sample():
    pass


@pytest.mark.parametrize(
    "statement",
    [
        "from planner.model.travel import NO_ROAD",
        "from planner.model.travel import *",
        "from planner.model import clock, travel as roads",
        "from planner.model import (\n    clock,  # It's (nearly) unused.\n\n    travel,\n)",
        "from planner.model \\\n    import clock, \\\n    travel",
        "import os, planner.model.travel as roads",
        "def later():\n    if True: from planner.model import travel",
        "roads = importlib.import_module('planner.model.travel')",
        "from planner.solvers.schedule.recourse import days",
    ],
)
def test_every_style_of_import_is_followed(tmp_path, statement):
    (tmp_path / "kernels.py").write_text(statement)
    assert PACKAGE / "model" / "travel.py" in source_digests(tmp_path / "kernels.py")


def test_relative_imports_are_followed(tmp_path):
    files = {
        "low/kernels.py": "from . import near\nfrom ..far import A\nfrom .inside import B",
        "low/near.py": "",
        "low/inside/__init__.py": "from .hidden import B",
        "low/inside/hidden.py": "",
        "far.py": "",
    }
    for name, text in (files | {"low/unused.py": ""}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert set(source_digests(tmp_path / "low/kernels.py")) == {tmp_path / name for name in files}


def test_the_compile_layer_is_among_a_kernels_sources():
    found = set(source_digests(PACKAGE / "solvers/schedule/search/race.py"))
    engine = PACKAGE / "solvers/engine"
    assert {engine / "compiled.py", engine / "linking.py", *engine.glob("jit/*.py")} <= found
    assert PACKAGE / "solvers/routing/parameters.py" in found


@pytest.mark.parametrize(
    ("owner", "name", "value", "matters"),
    [
        (numba, "__version__", "9", True),
        (llvmlite, "__version__", "9", True),
        (np, "__version__", "9", True),
        (sys, "version", "9", True),
        (binding, "get_host_cpu_name", lambda: "another", True),
        (binding, "get_host_cpu_features", binding.FeatureMap, True),
        (numba.config, "BOUNDSCHECK", 7, True),
        (numba.config, "NUMBA_NUM_THREADS", 99, False),
        (numba.config, "CACHE_DIR", str(Path("elsewhere")), False),
    ],
)
def test_the_key_follows_the_compiler_and_the_processor(monkeypatch, owner, name, value, matters):
    monkeypatch.setattr(keys, "_compiler", keys._compiler.__wrapped__)
    before = keys.cache_key(sample)
    monkeypatch.setattr(owner, name, value)
    assert (keys.cache_key(sample) != before) == matters


def test_a_closure_and_a_function_with_no_file_have_no_key():
    number = 1
    assert keys.cache_key(lambda: number) is None
    assert keys.cache_key(eval("lambda: 1")) is None
