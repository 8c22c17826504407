import logging
import os
import re
import signal
import socket
import sys
import time

import pytest

import planner
from benchmarks.local_cluster import LocalCluster
from planner.jobs.cli import run
from planner.model.control import Deadline
from planner.solvers.engine.parallel import cluster as clusters
from planner.solvers.engine.parallel.packing import Packer, run_packed

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LocalCluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        yield cluster


@pytest.fixture
def two_workers(cluster):
    while sum(worker.poll() is None for worker in cluster.workers) < 2:
        cluster.add_worker()
    cluster.wait_for_workers()
    return cluster


@pytest.fixture
def nothing_runs_here(monkeypatch):
    monkeypatch.delattr("planner.solvers.engine.parallel.workers.Workers.map")


def test_a_cluster_gives_the_same_plan(town, tmp_path, two_workers, same_plan, nothing_runs_here):
    def take_the_files_away(stage, done):
        (tmp_path / "orders.csv").unlink(missing_ok=True)

    options = {"cluster": two_workers.address, "progress": take_the_files_away}
    same_plan(planner.plan_schedule(town, out=tmp_path / "run", **options).folder)


def test_a_cluster_gives_the_same_comparison(town, tmp_path, two_workers):
    command = ["compare", town, "--vary", "fleet.vehicles=1,2", "--set", "search.effort=0.005"]
    assert run([*command, "--out", tmp_path / "here"]) == 0
    assert run([*command, "--out", tmp_path / "there", "--cluster", two_workers.address]) == 0
    here, there = ((tmp_path / name / "comparison.csv").read_text() for name in ("here", "there"))
    assert here == there


def test_a_tasks_failure_is_a_clear_error(two_workers):
    with (
        clusters.open_workers(None, two_workers.address, Deadline()) as workers,
        pytest.raises(planner.PlannerError, match="could not run a task: ZeroDivisionError"),
    ):
        workers.map(divmod, [(1, 1), (1, 0)])


def test_a_worker_is_killed_half_way(town, tmp_path, two_workers, same_plan, monkeypatch):
    """The worker is frozen first, so that it is sure to die with a task in hand."""
    victim = next(worker for worker in two_workers.workers if worker.poll() is None)
    watch, frozen = clusters.Cluster._watch, []

    def freeze(stage, done):
        if done > 0.3 and not frozen:
            victim.send_signal(signal.SIGSTOP)
            frozen.append(time.monotonic())

    def kill_when_waited_for(self):
        if frozen and time.monotonic() - frozen[0] > 1:
            victim.kill()
        watch(self)

    monkeypatch.setattr(clusters.Cluster, "_watch", kill_when_waited_for)
    options = {"cluster": two_workers.address, "progress": freeze}
    same_plan(planner.plan_schedule(town, out=tmp_path / "run", **options).folder)
    assert victim.wait(10) == -signal.SIGKILL


def test_queued_workers_are_waited_for_and_a_lost_scheduler_is_not(town, tmp_path, caplog):
    with LocalCluster(tmp_path) as cluster:
        late = planner.plan_schedule(
            town, cluster=cluster.address, time_limit=1, out=tmp_path / "a"
        )
        assert any("Going on with this machine" in line for line in late.summary["warnings"])

        caplog.set_level(logging.INFO, "planner")
        caplog.clear()
        cluster.add_worker()  # It takes a second to start.
        with clusters.open_workers(None, cluster.address, Deadline()) as workers:
            assert "Waiting for one" in caplog.text
            assert workers.map(eval, [("__import__('os').getpid()",)]) == [cluster.workers[0].pid]
            cluster.scheduler.kill()
            with pytest.raises(planner.PlannerError, match="Lost the Dask scheduler"):
                workers.map(pow, [(2, 2)])


SBATCH = """#!/bin/sh
cp "$1" "$0.$$"
(while [ -e "$0.queued" ]; do sleep 0.05; done; exec sh "$0.$$") > "$0.$$.log" 2>&1 &
echo "Submitted batch job $!"
"""


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for sbatch is a shell script")
def test_the_slurm_recipe_outlasts_its_jobs(root, tmp_path, monkeypatch, caplog):
    """The manual's recipe runs with one job, and an sbatch that starts it on this machine."""
    import dask
    import dask_jobqueue  # noqa: F401 (It must set its defaults before they are changed.)

    for name, script in (("sbatch", SBATCH), ("scancel", "#!/bin/sh\n")):
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(clusters, "WAIT_SECONDS", 0.1)

    def worker_other_than(workers, *others):
        for _ in range(1200):
            if (found := workers.map(os.getpid, [()])[0]) not in others:
                return found
            time.sleep(0.05)
        raise AssertionError("No job was submitted.")

    def plan(config, cluster, **options):
        with clusters.open_workers(None, cluster, Deadline()) as workers:
            first = worker_other_than(workers, os.getpid())
            caplog.clear()
            (queued := tmp_path / "sbatch.queued").touch()  # The next job waits in the queue.
            os.kill(first, signal.SIGKILL)
            assert workers.map(os.getpid, [()]) == [os.getpid()]
            assert "no workers. Waiting for one, for up to" in caplog.text
            assert "Going on with this machine" in caplog.text
            queued.unlink()
            worker_other_than(workers, os.getpid(), first)
        return planner.Run(None, {"unserved": 0})

    monkeypatch.setattr(planner, "plan_schedule", plan)
    page = (root / "docs/how-to/run-on-a-cluster.md").read_text()
    recipe = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1].replace("_jobs=2", "_jobs=1")
    flags = '"--no-nanny", "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0",'
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    settings = {
        "jobqueue.slurm.scheduler-options": loopback,
        "jobqueue.slurm.local-directory": str(tmp_path),
        "distributed.deploy.lost-worker-timeout": "100ms",
        "distributed.adaptive.interval": "100ms",
    }
    with dask.config.set(settings):
        exec(recipe.replace("worker_extra_args=[", f"worker_extra_args=[{flags}"), {})


def test_an_unreachable_scheduler_is_a_clear_error(town, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert run(["plan", town, "--cluster", address, "--out", tmp_path / "run"]) == 1
    assert f"Cannot reach a Dask scheduler at {address}" in capsys.readouterr().err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port", "nope://127.0.0.1:1"])
def test_what_is_no_address_is_bad_input(town, tmp_path, capsys, address):
    assert run(["plan", town, "--cluster", address, "--out", tmp_path / "run"]) == 2
    assert "not an address" in capsys.readouterr().err


def test_a_missing_extra_says_what_to_install(town, tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert run(["plan", town, "--cluster", "", "--out", tmp_path / "run"]) == 1
    assert "[cluster]" in capsys.readouterr().err


def test_a_worker_with_another_version_is_refused():
    with pytest.raises(planner.PlannerError, match="same version"):
        run_packed("0.0.0", *Packer().pack(int))
