"""Branch-and-cut on arcs finds the least risk within the budget."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from itertools import pairwise
from threading import Event
from typing import Any

from planner.model.clock import TOLERANCE
from planner.model.control import Deadline
from planner.model.errors import MissingExtraError
from planner.model.stopping import raise_if_stopped
from planner.solvers.risk.day import Day, Tours, assign, distance_of
from planner.solvers.risk.exact.bounds import PathBounds
from planner.solvers.risk.exact.capacity_cuts import CapacityCuts
from planner.solvers.risk.exact.path_cuts import Arc, Cut, PathCuts, Stop
from planner.solvers.risk.exact.proof import Proof
from planner.solvers.risk.parameters import BRANCH_AND_CUT
from planner.solvers.risk.tours import tour_risks


def require_scip() -> None:
    if find_spec("pyscipopt") is None:
        raise MissingExtraError("--exact", "exact")


def branch_and_cut(bounds: PathBounds, budget: float, start: Proof, deadline: Deadline) -> Proof:
    require_scip()
    day, to_beat = bounds.day, start.risk
    least = {place: risk for place, risk in bounds.least.items() if place}
    room = min(to_beat - bounds.floor + 1e-6 * (1 + to_beat), 1e12)
    most = {stop: risk + room for stop, risk in least.items()} | {-stop: room for stop in least}
    model, arcs, risks = _model(bounds, budget)
    paths, sets = PathCuts(bounds, most), CapacityCuts(bounds)
    interrupted = Event()

    def separate(
        flow: Mapping[Arc, float], now: Mapping[Stop, float], margin: float
    ) -> Iterator[Cut]:
        if interrupted.is_set() and model.getStageName() == "SOLVING":  # Earlier, SCIP refuses.
            model.interruptSolve()
        yield from sets.violated(flow, 10 * margin)
        yield from paths.violated(flow, now, margin)

    from planner.solvers.risk.exact.handler import LazyCuts

    handler = LazyCuts(arcs, risks, separate)
    model.includeConshdlr(
        handler, "routes", "capacity and path cuts",
        sepapriority=1, enfopriority=-2_000_000, chckpriority=-2_000_000,
        sepafreq=1, needscons=False,
    )  # fmt: skip
    if math.isfinite(to_beat):
        _warm_start(model, arcs, risks, _arcs_of(day, start.tours), _risks(day, start.tours))
    if deadline.limited:
        model.setParam("limits/time", min(deadline.remaining, 1e19))
    _optimize(model, interrupted)
    tours, risk = start.tours, to_beat
    if model.getNSols():
        found = _tours_of(day, handler.flow(model.getBestSol()))
        lower = sum(_risks(day, found).values())
        if lower < to_beat - 1e-9 and distance_of(day, found) <= budget + TOLERANCE:
            tours, risk = found, lower
    bound = math.inf if model.getStatus() == "infeasible" else model.getDualbound()
    return Proof(tours, risk, min(max(bound, start.bound), risk), start.nodes + model.getNNodes())


def _optimize(model: Any, interrupted: Event) -> None:
    """Solve off the main thread, so that no signal is raised inside one of SCIP's callbacks."""
    with ThreadPoolExecutor(1) as thread:
        try:
            task = thread.submit(model.optimizeNogil)
            while wait([task], timeout=0.2).not_done:
                raise_if_stopped()
        except BaseException:
            interrupted.set()
            raise
    task.result()


def _model(bounds: PathBounds, budget: float) -> tuple[Any, dict[Arc, Any], dict[Stop, Any]]:
    from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

    day, tails, model = bounds.day, bounds.tails, Model()
    model.hideOutput()
    # SCIP's own heuristics and symmetry handling cannot see the lazy cuts.
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParams(
        {
            "misc/catchctrlc": False,
            "misc/usesymmetry": 0,
            "numerics/feastol": 1e-7,
            "limits/gap": 2e-5,
            "separating/maxrounds": BRANCH_AND_CUT.separation_rounds,
            # Strong branching sees no new cuts, so much of it is wasted.
            "branching/relpscost/maxreliable": 1,
            "branching/relpscost/initcand": 10,
        }
    )
    arcs = {(tail, head): model.addVar(vtype="B") for head in tails for tail in tails[head]}
    served = day.served.tolist()
    risks = {stop: model.addVar(obj=1.0) for stop in [*served, *(-last for last in tails[0])]}
    leaving = defaultdict(list)
    for (tail, _), var in arcs.items():
        leaving[tail].append(var)
    for place in served:
        model.addCons(quicksum(leaving[place]) == 1)
        model.addCons(quicksum(arcs[tail, place] for tail in tails[place]) == 1)
    for stop, risk in risks.items():
        ends = [(tail, stop) for tail in tails[stop]] if stop > 0 else [(-stop, 0)]
        model.addCons(risk >= quicksum(bounds.at_end(end) * arcs[end] for end in ends))
    for kind, count in Counter(day.vehicles["type"].tolist()).items():
        model.addCons(quicksum(leaving[-1 - kind]) <= count)
    lengths = (day.distance[max(tail, 0), head] * var for (tail, head), var in arcs.items())
    model.addCons(quicksum(lengths) <= budget)
    return model, arcs, risks


def _warm_start(
    model: Any,
    arcs: Mapping[Arc, Any],
    risks: Mapping[Stop, Any],
    driven: list[Arc],
    values: Mapping[Stop, float],
) -> None:
    solution = model.createSol()
    for arc in driven:
        model.setSolVal(solution, arcs[arc], 1.0)
    for stop, value in values.items():
        model.setSolVal(solution, risks[stop], value)
    model.addSol(solution)


def _risks(day: Day, tours: Tours) -> dict[Stop, float]:
    return {
        stop: float(risk)
        for vehicle, tour in enumerate(tours)
        if tour
        for stop, risk in zip((*tour, -tour[-1]), tour_risks(day, vehicle, tour), strict=True)
    }


def _arcs_of(day: Day, tours: Tours) -> list[Arc]:
    kinds = zip(day.vehicles["type"].tolist(), tours, strict=True)
    return [arc for kind, tour in kinds if tour for arc in pairwise((-1 - kind, *tour, 0))]


def _tours_of(day: Day, flow: Mapping[Arc, float]) -> Tours:
    driven = [arc for arc, value in flow.items() if value > 0.5]
    after = dict(driven)
    routes = []
    for tail, head in driven:
        if tail < 0:
            tour = [head]
            while tour[-1]:
                tour.append(after[tour[-1]])
            routes.append((-1 - tail, tuple(tour[:-1])))
    return assign(day, routes)
