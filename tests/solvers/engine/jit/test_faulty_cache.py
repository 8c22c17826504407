"""No state of the cache ends a run, or changes its results."""

import shutil

import pytest

DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    # Such a file still unpickles, and its machine code adds another number.
    "altered": lambda data: data.replace((123456789).to_bytes(4, "little"), b"\1\1\1\1"),
}
KERNELS = "from planner.solvers.engine.compiled import kernel, lean_kernel\n" + "".join(
    f"@{decorator}\ndef k_{name}(number):\n    return number + 123456789\n"
    for name, decorator in zip(DAMAGE, ["kernel", "lean_kernel"] * 2, strict=True)
)
CALL_ALL = f"print({', '.join(f'k_{name}(1)' for name in DAMAGE)})"
SUMS = [" ".join(["123456790"] * len(DAMAGE))]


def test_a_damaged_file_is_compiled_again_and_replaced(install):
    install.write(KERNELS)
    install.run(CALL_ALL)
    for path in install.cached():
        [damage] = [damage for name, damage in DAMAGE.items() if f"k_{name}" in path.name]
        path.write_bytes(damage(path.read_bytes()))
    assert install.run(CALL_ALL) == (SUMS, sorted(f"k_{name}" for name in DAMAGE))
    assert install.run(CALL_ALL) == (SUMS, [])


def test_a_run_goes_on_when_the_disk_is_full(install):
    pytest.importorskip("resource")
    install.write(KERNELS)
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert install.run("print(k_empty(1))", before=full)[0] == ["123456790"]
    assert install.cached() == []


def test_a_run_goes_on_when_the_folder_can_no_longer_be_written(install):
    install.write(KERNELS)
    # A file in the folder's place stops root as well, which permissions would not.
    spoil = "import shutil; k_zeroed(1); shutil.rmtree('cache'); open('cache', 'w').close()"
    assert install.run(f"{spoil}\nprint(k_empty(1))")[0] == ["123456790"]


@pytest.mark.parametrize(
    ("call", "variables"),
    [("k_empty(1)", {"NUMBA_CPU_NAME": "generic"}), ("k_empty(0.5)", {})],
    ids=["another processor", "other types"],
)
def test_two_first_runs_write_no_file_in_common(install, call, variables):
    """Each finds the cache empty, as it does when they start together."""
    install.write(KERNELS)
    install.run("k_empty(1)")
    first = install.cached()
    shutil.rmtree(install.cache)
    install.run(call, **variables)
    assert first and install.cached()
    assert not set(first) & set(install.cached())
