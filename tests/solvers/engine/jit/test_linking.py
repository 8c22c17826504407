from collections import namedtuple
from itertools import combinations

import numba
import numpy as np

from planner.solvers.engine.jit.signatures import describe, type_key

KERNELS = """
import numpy as np
from planner.solvers.engine.compiled import inner, kernel, lean_kernel
from planner.solvers.engine.linking import address_of, call_at

@lean_kernel
def k_put(out, value):
    if value < 0:
        raise ValueError("It is negative.")
    out[0] = value

@inner
def put(address, out, value):
    call_at(k_put, address, (out, value))

@lean_kernel
def k_call(address, out, value):
    put(address, out, value)

@lean_kernel
def k_seven(address, out):
    call_at(k_put, address, (out, 7))

def attempt(caller, address, out, *rest):
    try:
        caller(address, out, *rest)
    except (TypeError, ValueError) as error:
        print(out[0], type(error).__name__, error)
    else:
        print(out[0])
"""

CALLS = """
for_floats = address_of(k_put, np.zeros(1), 7.0)
attempt(k_call, for_floats, np.zeros(1), 7.0)
attempt(k_seven, address_of(k_put, np.zeros(1), 0), np.zeros(1))
attempt(k_call, for_floats, np.zeros(1), -1.0)
attempt(k_seven, for_floats, np.zeros(1))
attempt(k_call, for_floats, np.zeros(1, dtype=np.float32), 7.0)
"""


def test_a_call_by_address_checks_its_types_when_compiled_and_when_loaded(install):
    install.write(KERNELS)
    printed, _ = install.run(CALLS)
    assert printed[:3] == ["7.0", "7.0", "0.0 ValueError It is negative."]
    assert printed[3].startswith("0.0 TypeError call_at passes (array(float64, 1d, C), int64) to ")
    assert printed[4].startswith("0.0 TypeError call_at passes (array(float32, 1d, C), float64)")
    assert install.run(CALLS) == (printed, [])


MISUSES = """
from numba import TypingError

@lean_kernel
def k_other(out, value):
    out[0] = -value

@kernel
def k_sum(out, value):
    return value

attempt(k_call, address_of(k_other, np.zeros(1), 7.0), np.zeros(1), 7.0)
try:
    k_call(12345, np.zeros(1), 7.0)
except TypingError as error:
    print("takes an Address" in str(error))
try:
    address_of(k_sum, np.zeros(1), 7.0)
except TypeError as error:
    print(error)
"""


def test_only_the_kernels_own_address_is_called(install):
    install.write(KERNELS)
    other, number, *returning = install.run(MISUSES)[0]
    assert number == "True"
    if install.untried:  # The kernel that is named is called directly.
        assert (other, returning) == ("7.0", [])
    else:
        assert other.startswith("0.0 TypeError") and "planner.tiny.k_put" in other
        assert returning == ["k_sum is called by its address, so it must return nothing."]


def test_values_of_different_types_differ_in_key_and_in_description():
    square, fields = np.zeros((2, 2)), [("a", "i8"), ("b", "f8")]
    values = [
        *(7, 7.0, True, None, 2**63, np.int32(7), np.float32(7), (7, 7), (7, 7.0), ((7,), 7)),
        *(square, square.T, square[0], square[:, 0], square.astype(int), np.frombuffer(bytes(8))),
        *(np.zeros(1, dtype) for dtype in (fields, fields[::-1], np.dtype(fields, align=True))),
        *(namedtuple("Pair", names)(7, 7) for names in ("a b", "b a")),
    ]
    for one, other in combinations(values, 2):
        assert type_key(one) != type_key(other)
        assert describe([numba.typeof(one)]) != describe([numba.typeof(other)])
    assert type_key((1, square)) == type_key((2, np.ones((3, 5))))
