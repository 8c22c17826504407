import operator
import os
import signal
import threading
import time

import pytest

from planner.model.control import Deadline, OutOfTime, no_progress
from planner.model.stopping import new_flag, stop_flag, stopped_by
from planner.solvers.engine.parallel.fair_shares import run_searches
from planner.solvers.engine.parallel.workers import Workers, within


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


def wait_until_stopped(began, stopped):
    flag = stop_flag()
    began.set()
    for _ in range(2000):
        if flag[0]:
            stopped.set()
            return
        time.sleep(0.01)


def test_a_deadline_stops_the_tasks_of_nested_maps_and_starts_no_more(monkeypatch):
    began, stopped, later = threading.Event(), threading.Event(), []
    monkeypatch.setattr(Deadline, "now", classmethod(lambda _: 9.0 * began.is_set()))
    tasks = [(lambda: wait_until_stopped(began, stopped),), (lambda: later.append(1),)]

    def outer():
        return Workers(1).map(lambda: Workers(1).map(operator.call, tasks), [()])

    with pytest.raises(OutOfTime):
        within(Deadline(5), outer)
    assert stopped.wait(20) and not later and not stop_flag()[0]


def test_a_tasks_error_stops_the_other_tasks():
    began, stopped = threading.Event(), threading.Event()
    tasks = [(lambda: wait_until_stopped(began, stopped),), (lambda: began.wait(20) / 0,)]
    with pytest.raises(ZeroDivisionError):
        Workers(2).map(operator.call, tasks)
    assert stopped.wait(20)


def test_no_job_begins_after_its_deadline():
    with pytest.raises(OutOfTime):
        within(Deadline(0), pytest.fail)


def test_a_job_that_ends_in_time_is_never_stopped():
    assert not within(Deadline(3600), stop_flag)[0]


def test_every_deadline_has_passed_for_abandoned_work():
    with stopped_by(new_flag() + 1):
        assert Deadline().passed
    assert not Deadline().passed


def test_the_graces_of_late_stages_do_not_add_up(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(Deadline, "now", classmethod(lambda _: clock[0]))
    whole, clock[0] = Deadline(4), 4.75
    for stage in (whole, whole.share(0.5), whole.less(2)):
        assert stage.passed and stage.with_grace(1).remaining == 0.25
    assert Deadline(100).with_grace(1).remaining == 105
    assert not Deadline().with_grace(1).limited
