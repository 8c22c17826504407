"""List every way in which the zones' days can fill a day with customers."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.demand import Scenario
from planner.model.errors import InputError
from planner.model.problem import Problem, Zone
from planner.model.routes import RoutingProblem
from planner.model.travel import NO_ROAD
from planner.solvers.schedule.exact.stops import MAX_CUSTOMERS, Stops, lay_out
from planner.solvers.travel.legs import locate, matrices

MAX_COLUMNS = 20_000
_CURE = "Leave out --exact, or plan fewer zones, days or orders."


Pattern = tuple[float, ...]
"""A pattern holds the weight that customers give the zone's window each day, or 0 for none.

Their choice depends on nothing else, so the hours stay free among windows that weigh the same.
"""


class Share(NamedTuple):
    """These customers of one zone come on one day, under any of the zone's `patterns`."""

    customers: tuple[int, ...]
    weight: float
    patterns: tuple[int, ...]


class Column(NamedTuple):
    """A column names a day, and for each zone an index into its shares of that day."""

    day: int
    shares: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Week:
    first: int
    scenario: Scenario
    distance: Floats
    minutes: Floats


class Columns:
    """Customers are numbered on through the sample's weeks. Costs are at the problem's prices."""

    def __init__(self, problem: Problem, sample: Sequence[Scenario]) -> None:
        self.problem = problem
        self._zone = np.concatenate([week.zone for week in sample])
        columns = zip(*(vars(week).values() for week in sample), strict=True)
        self._all = Scenario(*map(np.concatenate, columns))
        self.patterns = [self._patterns(zone) for zone in problem.zones]
        self._chosen = [
            self._days_chosen(zone, patterns) for zone, patterns in enumerate(self.patterns)
        ]
        self._week = np.repeat(np.arange(len(sample)), [len(week.zone) for week in sample])
        self.shares = [
            [self._shares(zone, day) for zone in range(len(problem.zones))]
            for day in range(len(problem.days))
        ]
        self._check_size()
        firsts = np.searchsorted(self._week, np.arange(len(sample)))
        self._weeks = [self._measure(*pair) for pair in zip(firsts, sample, strict=True)]

    def __iter__(self) -> Iterator[Column]:
        for day, zones in enumerate(self.shares):
            for shares in itertools.product(*(range(len(each)) for each in zones)):
                yield Column(day, shares)

    def customers(self, column: Column) -> Ints:
        zones = zip(self.shares[column.day], column.shares, strict=True)
        return np.array(sorted(c for each, share in zones for c in each[share].customers), int)

    def zones(self, column: Column) -> list[int]:
        """List the zones with a customer on the day. The others' windows make no difference."""
        return np.unique(self._zone[self.customers(column)]).tolist()

    def candidates(self, zone: int, day: int, weight: float) -> Floats:
        name, weigh = self.problem.days[day].name, self.problem.customers.time_weight
        windows = (w for w in self.problem.zones[zone].candidates if w.day == name)
        return np.array(
            sorted((w.start, w.end) for w in windows if weigh(w.start) == weight), float
        )

    def windows(self, column: Column) -> list[Floats]:
        """List the candidates of each of the column's `zones`."""
        shares = self.shares[column.day]
        return [
            self.candidates(zone, column.day, shares[zone][column.shares[zone]].weight)
            for zone in self.zones(column)
        ]

    def choice_cost(self, zone: int, pattern: int) -> float:
        """Price the customers who leave and who wait, less the value of first choices."""
        members, days, costs = self._zone == zone, self._chosen[zone][pattern], self.problem.costs
        firsts = np.take(self.patterns[zone][pattern], self._all.keys[members].argmin(axis=1)) > 0
        waits = self._all.waits[members][days >= 0, days[days >= 0]]
        paid = costs.left * (days < 0).sum() + costs.wait * waits.sum()
        return float(paid - costs.first_choice * firsts.sum())

    def most_distance(self) -> float:
        """Bound the cost of the sample's routes by a leg from each customer and one to each."""
        legs = (np.where(week.distance < NO_ROAD / 2, week.distance, 0.0) for week in self._weeks)
        return self.problem.costs.distance * sum(2 * (len(m) - 1) * float(m.max()) for m in legs)

    def scenarios(self, column: Column, penalty: float) -> list[Stops]:
        """Lay out the day in each week that has customers on it, with zones numbered by `zones`."""
        day, zones, chosen = (
            self.problem.days[column.day],
            self.zones(column),
            self.customers(column),
        )
        widths = np.array([np.diff(rows).max() for rows in self.windows(column)])
        found = []
        for number in np.unique(self._week[chosen]):
            week = self._weeks[number]
            members = chosen[self._week[chosen] == number] - week.first
            pairs = np.ix_(*[np.append(0, members + 1)] * 2)
            unused = np.zeros(len(members) + 1)
            routing = RoutingProblem(
                distance=week.distance[pairs],
                minutes=week.minutes[pairs],
                earliest=unused,
                latest=unused,
                service=np.append(0.0, week.scenario.service[members]),
                size=np.append(0.0, week.scenario.size[members]),
                vehicles=day.vehicles,
                penalty=penalty,
            )
            zone = np.append(0, np.searchsorted(zones, week.scenario.zone[members]))
            found.append(lay_out(routing, self.problem.costs.distance, zone, widths))
        return found

    def _patterns(self, zone: Zone) -> list[Pattern]:
        weigh = self.problem.customers.time_weight
        weights = {
            day.name: sorted({weigh(w.start) for w in zone.candidates if w.day == day.name})
            for day in self.problem.days
        }
        options = [[weights[d] if d in days else [0.0] for d in weights] for days in zone.day_sets]
        if sum(math.prod(map(len, each)) for each in options) > MAX_COLUMNS:
            raise InputError(
                f"The problem is far too large for --exact: customers.times splits zone "
                f"{zone.name}'s choices into more than {MAX_COLUMNS:,} patterns. {_CURE}"
            )
        return [pattern for each in options for pattern in itertools.product(*each)]

    def _days_chosen(self, zone: int, patterns: list[Pattern]) -> list[Ints]:
        own = Scenario(*(values[self._zone == zone] for values in vars(self._all).values()))
        return [own.days_chosen(np.broadcast_to(pattern, own.keys.shape)) for pattern in patterns]

    def _shares(self, zone: int, day: int) -> list[Share]:
        members = np.flatnonzero(self._zone == zone)
        groups: dict[tuple[tuple[int, ...], float], list[int]] = {}
        for number, pattern in enumerate(self.patterns[zone]):
            coming = tuple(members[self._chosen[zone][number] == day].tolist())
            groups.setdefault((coming, pattern[day] if coming else 0.0), []).append(number)
        return [Share(*key, tuple(numbers)) for key, numbers in groups.items()]

    def _measure(self, first: int, scenario: Scenario) -> _Week:
        travel = self.problem.travel
        depot = travel.sites.of_depot if travel.sites else 0
        sites = np.append(depot, locate(travel, scenario.point, scenario.zone))
        points = np.vstack([self.problem.depot, scenario.point])
        return _Week(first, scenario, *matrices(travel, points, sites))

    def _check_size(self) -> None:
        count = sum(math.prod(map(len, zones)) for zones in self.shares)
        if count > MAX_COLUMNS:
            raise InputError(
                f"The problem is far too large for --exact: its {len(self.problem.zones)} zones "
                f"can fill a day in more than {MAX_COLUMNS:,} ways. {_CURE}"
            )
        weeks = int(self._week.max(initial=0)) + 1
        for day, zones in zip(self.problem.days, self.shares, strict=True):
            most = np.zeros(weeks, dtype=int)
            for shares in zones:
                counts = [
                    np.bincount(self._week[list(s.customers)], minlength=weeks) for s in shares
                ]
                most += np.max(counts, axis=0)
            if most.max() > MAX_CUSTOMERS:
                raise InputError(
                    f"The problem is far too large for --exact: {day.name} could get {most.max()} "
                    f"orders, and the limit is {MAX_CUSTOMERS}. {_CURE}"
                )
