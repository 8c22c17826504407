"""The decorators behave alike on a numba that was tried and on one that was not."""

KERNELS = """
import numpy as np
from planner.solvers.engine.compiled import also_compiled, inlined, inner
from planner.solvers.engine.compiled import kernel, lean_kernel, vectorised

@also_compiled
def half(number):
    return number / 2

@inlined
def ratio(one, other):
    return one / other

@vectorised
def total(values):
    found = 0.0
    for value in values:
        found += value
    return found

@inner
def mean(values, count):
    return ratio(total(values), count)

@lean_kernel
def k_mean(table, count=2):
    return half(mean(table[1], count))

@kernel
def k_means(table):
    return np.full(2, k_mean(table, 1))
"""

CALLS = """
table = np.arange(4.0).reshape(2, 2)
print(k_mean(table), k_mean(table, count=0), k_mean(table.T, 2), k_mean(table, 0.5), k_means(table))
"""


def test_kernels_give_the_same_results_when_compiled_and_when_loaded(install):
    install.write(KERNELS)
    expected = ["1.25 inf 1.0 5.0 [2.5 2.5]"]
    assert install.run(CALLS) == (expected, ["k_mean", "k_means"])
    assert install.run(CALLS) == (expected, [])


POINTED = """
from typing import NamedTuple
import numpy as np
from planner.solvers.engine.compiled import by_reference, inner, lean_kernel

class Inside(NamedTuple):
    flag: bool
    values: np.ndarray

class Outside(NamedTuple):
    scale: float
    inside: Inside

@inner
def add(inside, amount):
    inside.values[1] += amount if inside.flag else -amount

@lean_kernel
def k_add(given):
    given = by_reference(given)
    add(given.inside, given.scale * len(given.inside.values))
"""


def test_a_tuple_that_is_passed_by_reference_keeps_its_fields(install):
    install.write(POINTED)
    calls = "v = np.ones(3); k_add(Outside(2.0, Inside(False, v))); print(v)"
    assert install.run(calls)[0] == ["[ 1. -5.  1.]"]


WATCHED = """
import logging
from planner.model.control import Deadline

logging.basicConfig(stream=sys.stdout, level=logging.INFO, format="%(message).9s")
k_mean(np.ones((2, 2)))
print(Deadline.compile_seconds > 0)
"""


def test_only_the_first_run_says_that_it_compiles_and_stops_the_deadlines(install):
    install.write(KERNELS)
    assert install.run(WATCHED)[0] == ["Compiling", "True"]
    assert install.run(WATCHED)[0] == ["False"]


def test_the_solvers_import_only_what_the_version_of_numba_allows(install):
    install.write("import planner.solvers.schedule.search.warm_up, planner.solvers.risk.measures")
    chosen = "from planner.solvers.engine.jit.backend import backend; print(backend.__name__)"
    assert install.run(chosen)[0] == [
        f"planner.solvers.engine.jit.{'untried' if install.untried else 'tried'}"
    ]
