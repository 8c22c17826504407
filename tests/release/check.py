"""`make release-check`: install the last commit as users would, and run `planner demo`.

A wheel and a git URL each go into a clean environment. This needs the package index, and takes
some minutes, so it is not among the tests.
"""

import json
import os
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


def main(work: Path) -> None:
    subprocess.run(["git", "clone", "--quiet", ROOT, work / "clone"], check=True)
    build = [sys.executable, "-m", "build", "--outdir", work / "dist", work / "clone"]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    [wheel] = (work / "dist").glob("*.whl")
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
