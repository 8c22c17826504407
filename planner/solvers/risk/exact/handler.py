"""A constraint handler gives violated cuts to SCIP, as it asks for them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

from planner.solvers.risk.exact.path_cuts import Arc, Cut, Stop
from planner.solvers.risk.parameters import BRANCH_AND_CUT

Separator = Callable[[Mapping[Arc, float], Mapping[Stop, float], float], Iterable[Cut]]
Answer = dict[str, Any]


class LazyCuts(Conshdlr):
    def __init__(
        self, arcs: Mapping[Arc, Any], risks: Mapping[Stop, Any], separate: Separator
    ) -> None:
        self.arcs, self.risks, self.separate = arcs, risks, separate

    def flow(self, solution: Any) -> dict[Arc, float]:
        value = self.model.getSolVal
        return {arc: x for arc, var in self.arcs.items() if (x := value(solution, var)) > 1e-5}

    def _cuts(self, solution: Any, margin: float, whole: bool) -> list[Cut]:
        flow = self.flow(solution)
        if whole:
            flow = {arc: 1.0 for arc, value in flow.items() if value > 0.5}
        risks = {stop: self.model.getSolVal(solution, var) for stop, var in self.risks.items()}
        return list(self.separate(flow, risks, margin))

    def _terms(self, cut: Cut) -> list[tuple[Any, float]]:
        terms = [(self.arcs[arc], w) for arc, w in cut.weights.items() if w and arc in self.arcs]
        return terms if cut.stop is None else [*terms, (self.risks[cut.stop], -1.0)]

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> Answer:
        broken = self._cuts(solution, BRANCH_AND_CUT.integer_violation, whole=True)
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> Answer:
        cuts = self._cuts(None, BRANCH_AND_CUT.integer_violation, whole=True)
        for cut in cuts:
            total = quicksum(weight * var for var, weight in self._terms(cut))
            self.model.addCons(total <= cut.limit, removable=True)
        return {"result": SCIP_RESULT.CONSADDED if cuts else SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> Answer:
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *_: Any) -> Answer:
        result = SCIP_RESULT.DIDNOTFIND
        for cut in self._cuts(None, BRANCH_AND_CUT.fractional_violation, whole=False):
            row = self.model.createEmptyRowUnspec(lhs=None, rhs=cut.limit, local=False)
            self.model.cacheRowExtensions(row)
            for var, weight in self._terms(cut):
                self.model.addVarToRow(row, var, weight)
            self.model.flushRowExtensions(row)
            infeasible = self.model.addCut(row)
            self.model.releaseRow(row)
            if infeasible:
                return {"result": SCIP_RESULT.CUTOFF}
            result = SCIP_RESULT.SEPARATED
        return {"result": result}

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        """A cut still to come may bind any variable, so presolve must not fix one by its cost."""
        for var in (*self.arcs.values(), *self.risks.values()):
            self.model.addVarLocksType(var, kind, positive + negative, positive + negative)
