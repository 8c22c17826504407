"""`make release-check`: install the last commit as users would, and run `planner demo`.

A wheel and a git URL each go into a clean environment, and so do the lowest versions that
pyproject.toml allows. This needs the package index, and takes some minutes, so it is not among the
tests.
"""

import json
import os
import re
import stat
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Root may write anywhere, unless it gives up the right to.
_AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []

PLATFORMS = (
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
)
# Between them, these call on every dependency.
LOWEST_COMMANDS = (
    "--help",
    "init {clone}/scenarios/orders.csv --out draft",
    "export demo --time-zone America/Chicago",
    "evaluate demo/config.yaml demo/schedule.xlsx --time-limit 5",
)
LOWEST_TESTS = (
    "tests/files",
    "tests/problems",
    "tests/commands/bookings",
    "tests/commands/test_export.py",
    "tests/commands/planning/test_cluster.py",
    "tests/schedule/exact/test_exact.py",
)


def require(fact: object, claim: str) -> None:
    print(f"{'ok' if fact else 'FAILED'}: {claim}", flush=True)
    if not fact:
        sys.exit(1)


def install(source: str, environment: Path) -> Path:
    venv.create(environment, with_pip=True)
    subprocess.run([environment / "bin" / "pip", "install", "--quiet", source], check=True)
    return environment


def set_writable(folder: Path, writable: bool) -> None:
    for path in (folder, *folder.rglob("*")):
        if not path.is_symlink():
            mode = path.stat().st_mode
            path.chmod(mode | stat.S_IWUSR if writable else mode & ~0o222)


def planner(environment: Path, home: Path, *flags: str) -> subprocess.CompletedProcess[str]:
    command = [*_AS_A_USER, str(environment / "bin" / "planner"), *flags]
    variables = {"PATH": os.environ["PATH"], "HOME": str(home)}
    return subprocess.run(command, cwd=home, env=variables, capture_output=True, text=True)


def demo(environment: Path, home: Path, *, compiles: bool) -> bytes:
    home.mkdir(exist_ok=True)
    start = time.monotonic()
    done = planner(environment, home, "demo", "--out", "demo", "--overwrite")
    seconds = time.monotonic() - start
    if done.returncode:
        print(done.stderr)
    require(done.returncode == 0, f"the demo ran, in {seconds:.0f} s")
    require(
        ("Compiling" in done.stderr) == compiles, "it compiled" if compiles else "from the cache"
    )
    inputs = json.loads((home / "demo" / "summary.json").read_text())["inputs"]
    require(all(Path(path).is_relative_to(environment) for path in inputs), "on installed files")
    return (home / "demo" / "schedule.csv").read_bytes()


def uv_install(environment: Path, *flags: str | Path) -> bool:
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", environment]
    return subprocess.run([*command, *flags]).returncode == 0


def lock_has_wheels(clone: Path, environment: Path) -> None:
    venv.create(environment)
    for platform in PLATFORMS:
        flags = ["--dry-run", "--only-binary", ":all:", "--python-platform", platform]
        found = uv_install(environment, *flags, "-r", clone / "requirements.lock")
        require(found, f"the lock has wheels for {platform}")


def lowest_versions_run(clone: Path, wheel: Path, environment: Path, home: Path) -> None:
    venv.create(environment)
    extras = ["--extra", "cluster", "--extra", "exact", "--extra", "serve"]
    lowest = ["--resolution", "lowest-direct", "-r", clone / "pyproject.toml", *extras]
    require(uv_install(environment, *lowest), "they install")
    tools = ["pytest", "hypothesis", "jsonschema"]
    require(uv_install(environment, wheel, *tools), "the wheel installs beside them")
    demo(environment, home, compiles=True)
    for line in LOWEST_COMMANDS:
        flags = [flag.format(clone=clone) for flag in line.split()]
        done = planner(environment, home, *flags)
        clean = done.returncode == 0 and not re.search(r"\wWarning|Traceback", done.stderr)
        require(clean, f"planner {flags[0]} ran cleanly" + ("" if clean else f"\n{done.stderr}"))
    tests = [environment / "bin" / "python", "-m", "pytest", "-q", *LOWEST_TESTS]
    require(subprocess.run(tests, cwd=clone).returncode == 0, "the tests of what they do pass")


def main(work: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", ROOT, work / "clone"], check=True)
    build = [sys.executable, "-m", "build", "--outdir", work / "dist", work / "clone"]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    [wheel] = (work / "dist").glob("*.whl")
    lock_has_wheels(work / "clone", work / "empty")
    print("\nWith the lowest versions that pyproject.toml allows:", flush=True)
    lowest_versions_run(work / "clone", wheel, work / "lowest", work / "lowest-home")
    schedules = set()
    for name, source in (("wheel", str(wheel)), ("git", f"git+{ROOT.as_uri()}")):
        print(f"\nFrom {source}, with a read-only install folder:", flush=True)
        environment, home = install(source, work / name), work / f"{name}-home"
        set_writable(environment, False)
        schedules |= {demo(environment, home, compiles=first) for first in (True, False)}
        require(any(home.glob(".cache/slot-planner/**/*.nbi")), "the cache is in the user's home")
        set_writable(environment, True)

    print("\nWith a writable install folder, and no extras:", flush=True)
    home = work / "home"
    schedules.add(demo(environment, home, compiles=True))
    require(len(schedules) == 1, "every install gave the same schedule")
    for flag, extra in (("--exact", "[exact]"), ("--cluster=", "[cluster]")):
        done = planner(environment, home, "plan", "demo/config.yaml", flag)
        require(done.returncode == 1 and extra in done.stderr, f"{flag} asks for {extra}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder).resolve())
