import os
import signal
import threading

import pytest

from planner.model.control import Deadline, no_progress
from planner.parallel.fair_shares import run_searches
from planner.parallel.workers import Workers


@pytest.mark.parametrize("jobs", [1, 3])
def test_results_keep_the_order_of_the_tasks(jobs):
    assert Workers(jobs).map(pow, ((2, n) for n in range(20))) == [2**n for n in range(20)]
    assert Workers(jobs).map(pow, []) == []


def test_a_tasks_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Workers(2).map(divmod, [(1, 1), (1, 0)])


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_does_not_wait_for_running_tasks(jobs):
    release, ended = threading.Event(), []

    def task(number):
        if number == 0:
            os.kill(os.getpid(), signal.SIGINT)
        release.wait(20)
        ended.append(number)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            Workers(jobs).map(task, [(number,) for number in range(9)])
        assert ended == []
    finally:
        release.set()
        signal.signal(signal.SIGINT, usual)


def test_on_a_cluster_searches_run_side_by_side_with_equal_means(monkeypatch):
    monkeypatch.setattr(Deadline, "now", classmethod(lambda _: 0.0))
    cluster, together = Workers(7), threading.Barrier(3, timeout=20)
    cluster.remote = True

    def search(*, workers, deadline, progress):
        together.wait()
        return workers.count, deadline.remaining

    assert run_searches([search] * 3, cluster, Deadline(60), no_progress) == [(2, 60)] * 3


def test_on_one_machine_searches_share_the_time(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(Deadline, "now", classmethod(lambda _: clock[0]))

    def search(*, workers, deadline, progress):
        clock[0] += deadline.remaining
        return workers.count, round(clock[0])

    ends = run_searches([search] * 3, Workers(2), Deadline(60), no_progress)
    assert ends == [(2, 20), (2, 40), (2, 60)]
