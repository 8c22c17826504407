"""A real process is stopped where an interrupt cannot simply be raised."""

import signal
import subprocess
import sys

import pandas as pd
import pytest

# The real command, which signals itself from inside one of SCIP's callbacks.
IN_SCIP = """
import os, sys
from planner.jobs.cli import main
from planner.solvers.risk.exact import solve
from planner.solvers.risk.exact.handler import LazyCuts
from planner.solvers.risk.parameters import SearchParameters
from planner.solvers.risk.search import loop

number, flow = int(sys.argv.pop(1)), LazyCuts.flow

def signal_once(*arguments):
    LazyCuts.flow = flow
    os.kill(os.getpid(), number)
    return flow(*arguments)

LazyCuts.flow, loop.SEARCH = signal_once, SearchParameters(rounds=1)
solve.ENUMERATION = solve.ENUMERATION._replace(most_customers=0)
main()
"""
IN_A_FINALISER = """
import os, signal, time
from planner.io.terminal.process import stop_on_signals

class Signaller:
    def __del__(self):
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(5)

stop_on_signals()
try:
    Signaller()
    for _ in range(1000):
        time.sleep(0.01)
except KeyboardInterrupt:
    print("heard")
"""


def python(*arguments):
    command = [sys.executable, "-c", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_branch_and_cut_ends_the_command_cleanly(root, tmp_path, number):
    pd.read_csv(root / "scenarios/tuesday.csv")[:25].to_csv(tmp_path / "day.csv", index=False)
    stopped = python(
        *(IN_SCIP, int(number), "route", tmp_path / "day.csv", "--quiet"),
        *("--config", root / "configs/town.yaml", "--set", "demand.service={mean: 10, sd: 3}"),
        *("--risk", "stochastic-window", "--width", 5, "--exact", "--out", tmp_path / "out"),
    )
    assert (stopped.returncode, stopped.stdout, stopped.stderr) == (130, "", "Interrupted.\n")
    assert not (tmp_path / "out").exists()


def test_a_signal_inside_a_finaliser_is_neither_printed_nor_lost():
    stopped = python(IN_A_FINALISER)
    assert (stopped.stdout, stopped.stderr) == ("heard\n", "")
