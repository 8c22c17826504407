"""Code that was compiled before an edit or an upgrade does not run after it."""

KERNELS = """
from planner.solvers.engine.compiled import kernel
from planner.model.travel import NO_ROAD

@kernel
def k_road():
    return NO_ROAD
"""


def append(path, line):
    path.write_text(f"{path.read_text()}\n{line}\n")


def test_an_edit_compiles_again_only_where_the_kernel_depends_on_it(install):
    install.write(KERNELS)
    before, _ = install.run("print(k_road())")
    append(install.package / "jobs" / "cli.py", "EDITED = True")
    assert install.run("print(k_road())") == (before, [])
    append(install.package / "model" / "travel.py", "NO_ROAD = 5.0")
    assert install.run("print(k_road())") == (["5.0"], ["k_road"])


def test_an_edit_during_a_run_does_not_give_its_key_to_the_old_code(install):
    install.write(KERNELS)
    edit = (
        "import time, planner.solvers.engine.compiled, planner.model.travel as travel\n"
        "time.sleep(0.05)\n"
        "with open(travel.__file__, 'a') as file: file.write('NO_ROAD = 5.0')"
    )
    assert install.run("print(k_road())", before=edit)[0] != ["5.0"]
    assert install.run("print(k_road())")[0] == ["5.0"]


def test_an_upgrade_compiles_again(install):
    install.write(KERNELS)
    install.run("k_road()")
    upgrade = "import llvmlite; llvmlite.__version__ += '.post1'"
    assert install.run("k_road()", before=upgrade)[1] == ["k_road"]
