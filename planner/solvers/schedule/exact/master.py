"""Choose each zone's days by an integer program on SCIP.

Each day takes one column, at the lower bound that is known for it so far, and a column must agree
with the pattern of days that each zone takes.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from planner.model.control import Deadline
from planner.model.errors import MissingExtraError
from planner.solvers.schedule.exact.columns import Column, Columns


class Choice(NamedTuple):
    patterns: list[int]
    columns: list[Column]


def scip() -> Any:
    try:
        import pyscipopt
    except ImportError:
        raise MissingExtraError("--exact", "exact") from None
    return pyscipopt


class Master:
    def __init__(self, columns: Columns) -> None:
        library = scip()
        self._sum = library.quicksum
        self._model = model = library.Model()
        model.hideOutput()
        # It is solved again and again, and its relaxation is nearly always whole.
        model.setPresolve(library.SCIP_PARAMSETTING.OFF)
        model.setSeparating(library.SCIP_PARAMSETTING.OFF)
        model.setHeuristics(library.SCIP_PARAMSETTING.OFF)
        model.setParams({"misc/catchctrlc": False, "misc/usesymmetry": 0})
        self._patterns = [
            [model.addVar(vtype="B", obj=columns.choice_cost(zone, n)) for n in range(len(each))]
            for zone, each in enumerate(columns.patterns)
        ]
        self._columns = {column: model.addVar(vtype="B") for column in columns}
        holding = defaultdict(list)
        for column, taken in self._columns.items():
            for zone, share in enumerate(column.shares):
                holding[column.day, zone, share].append(taken)
        for patterns in self._patterns:
            model.addCons(self._sum(patterns) == 1)
        for (day, zone, share), takers in holding.items():
            sets = columns.shares[day][zone][share].patterns
            model.addCons(self._sum(takers) == self._sum(self._patterns[zone][n] for n in sets))

    def choose(self, bounds: Mapping[Column, float], deadline: Deadline) -> Choice | None:
        """Give the best choice once those columns have new bounds, or None if time ran out."""
        model = self._model
        model.freeTransform()
        for column, bound in bounds.items():
            model.setObjective(bound * self._columns[column], clear=False)
        model.setParam("limits/time", min(deadline.remaining, 1e20))
        model.optimizeNogil()
        if model.getStatus() != "optimal":
            return None
        best = model.getBestSol()
        return Choice(
            [max(range(len(sets)), key=lambda n: best[sets[n]]) for sets in self._patterns],
            [column for column, taken in self._columns.items() if best[taken] > 0.5],
        )
