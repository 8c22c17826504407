import os
from functools import partial

from planner.solvers.engine.compiled import kernel
from planner.solvers.engine.parallel.compiling import compile_both


def compiles():
    number = 1
    kernel(lambda: number)()  # A closure is never cached.


def test_another_process_runs_only_where_there_is_something_to_compile(tmp_path):
    there = partial(os.mkdir, tmp_path / "done")
    compile_both(lambda: None, there)
    assert not (tmp_path / "done").exists()
    compile_both(compiles, there)
    assert (tmp_path / "done").exists()


def test_its_failure_is_silent_and_harmless(tmp_path, capfd):
    done = []
    compile_both(lambda: done.append(compiles()), partial(os.rmdir, tmp_path / "none"))
    assert done and capfd.readouterr() == ("", "")
