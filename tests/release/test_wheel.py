"""The quick part of the release checks. check.py, beside this file, does the real installs."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

KERNEL = """
from planner.solvers.engine.compiled import kernel

@kernel
def double(number):
    return 2 * number

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.fixture(scope="module")
def installed(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    [wheel] = folder.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(folder)
    return folder


def python(installed, *arguments, **variables):
    variables |= {"PATH": os.environ["PATH"], "PYTHONPATH": str(installed)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=installed, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_wheel_holds_the_whole_package(root, installed):
    def files(folder):
        paths = (path for path in (folder / "planner").rglob("*") if path.is_file())
        return {str(p.relative_to(folder)) for p in paths if "__pycache__" not in p.parts}

    assert "planner/py.typed" in files(installed)
    assert files(root) <= files(installed)
    [about] = installed.glob("*.dist-info")
    assert "MIT" in (about / "licenses" / "LICENSE").read_text()
    assert "planner = planner.jobs.cli:main" in (about / "entry_points.txt").read_text()


def test_the_wheel_holds_all_that_the_demo_reads(installed):
    script = (
        "from planner.jobs.setup.demo import town_config;"
        "from planner.jobs.week.problem.case import load_case;"
        "case = load_case(town_config());"
        "print(*case.inputs, case.config.report.outlines, sep='\\n')"
    )
    paths = python(installed, "-c", script).splitlines()
    assert len(paths) == 3
    assert all(path.startswith(str(installed)) and os.access(path, os.R_OK) for path in paths)


def test_kernels_are_cached_elsewhere_if_the_install_cannot_be_written(installed, tmp_path):
    # A file in the folder's place stops root as well, which permissions would not.
    shutil.rmtree(installed / "planner" / "__pycache__", ignore_errors=True)
    (installed / "planner" / "__pycache__").touch()
    script = tmp_path / "double.py"
    script.write_text(KERNEL)
    assert python(installed, script, HOME=str(tmp_path)) == "42 0"
    assert any(tmp_path.glob(".cache/slot-planner/**/*.kernel"))
    assert python(installed, script, HOME=str(tmp_path)) == "42 1"
    assert python(installed, script, HOME=str(script)) == "42 0"  # Nowhere can be written.
