"""Find the best schedule for one fixed sample of weeks."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from planner.model.control import Deadline
from planner.model.demand import Scenario
from planner.model.problem import Problem
from planner.model.schedule import Schedule, Window
from planner.solvers.schedule.exact.columns import Column, Columns
from planner.solvers.schedule.exact.master import Choice, Master
from planner.solvers.schedule.exact.windows import WindowSearch

_TURN = 100_000
"""A column gets at least this many labels between two choices: about what a choice takes."""


@dataclass(frozen=True)
class Optimum:
    """`bound` is on a mean week's cost. If `proved`, it is the cost of `schedule`.

    Otherwise the schedule is only the most promising one, or None if no time was left for any.
    """

    schedule: Schedule | None
    bound: float
    proved: bool
    unserved: float | None = None
    """A proved optimum leaves this many orders unserved in a mean week."""


def solve_sample(
    problem: Problem, sample: Sequence[Scenario], deadline: Deadline, most_work: float = math.inf
) -> Optimum:
    """Stop with a bound at the deadline, or after about `most_work` labels."""
    days = _Days(Columns(problem, sample))
    master = Master(days.columns)
    changed = {column: days.bound(column) for column in days.columns if not deadline.passed}
    schedule, bound = None, days.floor
    while not deadline.passed and (choice := master.choose(changed, deadline)):
        schedule, bound = days.schedule(choice), days.value(choice)
        searches = [search for search in map(days.search, choice.columns) if search]
        if all(search.solved for search in searches):
            unserved = days.unserved(choice) / len(sample)
            return Optimum(schedule, days.true_bound(bound) / len(sample), True, unserved)
        if days.work > most_work or all(search.solved or search.stuck for search in searches):
            break
        changed = {}
        for column in choice.columns:
            changed |= days.improve(column, deadline)
    return Optimum(schedule, days.true_bound(bound) / len(sample), False)


class _Days:
    """Each column has a window search, and columns with the same content share one."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.problem = columns, columns.problem
        self.work = 0
        costs = [
            [columns.choice_cost(zone, number) for number in range(len(patterns))]
            for zone, patterns in enumerate(columns.patterns)
        ]
        self.floor = sum(map(min, costs))
        """The customers' choices cost at least this much."""
        self._most_served = columns.most_distance() + sum(map(max, costs))
        # Any penalty above all else ranks schedules alike, and a greater one would only drown
        # distance in SCIP's tolerances.
        ceiling = 2 * (self._most_served - self.floor) + self.problem.costs.distance
        self._penalty = min(self.problem.costs.unserved, ceiling)
        self._searches: dict[Column, WindowSearch | None] = {}
        self._by_content: dict[Hashable, WindowSearch] = {}
        self._sharing: dict[WindowSearch, list[Column]] = {}

    def search(self, column: Column) -> WindowSearch | None:
        """Give None for a day with nothing to route."""
        if column not in self._searches:
            self._searches[column] = self._new_search(column)
        return self._searches[column]

    def bound(self, column: Column) -> float:
        search = self.search(column)
        return search.bound if search else self._penalty * len(self.columns.customers(column))

    def improve(self, column: Column, deadline: Deadline) -> dict[Column, float]:
        """Work on a column for a turn, and return the bounds that may have changed."""
        search = self.search(column)
        if search is None:
            return {}
        before = search.work
        until = before + max(_TURN, before // 4)
        while not (search.solved or search.stuck or search.work > until or deadline.passed):
            search.step()
        self.work += search.work - before
        return dict.fromkeys(self._sharing[search], search.bound)

    def value(self, choice: Choice) -> float:
        chosen = sum(self.columns.choice_cost(*pair) for pair in enumerate(choice.patterns))
        return sum(map(self.bound, choice.columns)) + chosen

    def true_bound(self, bound: float) -> float:
        """Put the real penalty back, for the orders that this bound shows to be unserved."""
        unserved = max(0, math.ceil((bound - self._most_served) / self._penalty - 1e-9))
        return bound + (self.problem.costs.unserved - self._penalty) * unserved

    def unserved(self, choice: Choice) -> int:
        count = sum(len(self.columns.customers(column)) for column in choice.columns)
        routings = (r for s in map(self.search, choice.columns) if s for r in s.routings)
        return count - sum(
            int(r.steps[:, 1].astype(bool).sum()) for r in routings if r.steps is not None
        )

    def schedule(self, choice: Choice) -> Schedule:
        windows: dict[str, list[Window]] = {zone.name: [] for zone in self.problem.zones}
        for column in choice.columns:
            day, search = self.problem.days[column.day], self.search(column)
            picks = (
                dict(zip(self.columns.zones(column), search.choice, strict=True)) if search else {}
            )
            for number, zone in enumerate(self.problem.zones):
                if weight := self.columns.patterns[number][choice.patterns[number]][column.day]:
                    rows = self.columns.candidates(number, column.day, weight).tolist()
                    windows[zone.name].append(
                        Window(day.name, *rows[picks.get(number, len(rows) // 2)])
                    )
        return Schedule({zone: tuple(found) for zone, found in windows.items()})

    def _new_search(self, column: Column) -> WindowSearch | None:
        day, customers = self.problem.days[column.day], self.columns.customers(column)
        if not len(customers) or not day.vehicles:
            return None
        candidates = self.columns.windows(column)
        content = (customers.tobytes(), day.vehicles, *(rows.tobytes() for rows in candidates))
        if content not in self._by_content:
            scenarios = self.columns.scenarios(column, self._penalty)
            self._by_content[content] = WindowSearch(scenarios, candidates)
        search = self._by_content[content]
        self._sharing.setdefault(search, []).append(column)
        return search
