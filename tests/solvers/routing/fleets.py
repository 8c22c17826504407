"""Small generated days with every feature of a fleet, and a tour's duration by brute force."""

import math
from dataclasses import replace

import numpy as np

from planner.model.by_hour import EVEN, ByHour
from planner.model.fleet import Break, Features, Vehicle
from planner.model.routes import Needs, RoutingProblem

RUSH = ByHour(((40.0, 2.0), (100.0, 1.0), (220.0, 2.0), (260.0, 1.0)))


def rich_day(seed, customers, vehicles):
    """Each feature is there by chance. Times are even, so whole minutes include the best start."""
    rng, places = np.random.default_rng(seed), customers + 1

    def even(low, high, size=None):
        return 2.0 * rng.integers(low // 2, high // 2 + 1, size)

    def maybe(value, otherwise):
        return value if rng.random() < 0.6 else otherwise

    points = even(0, 20, (places + 1, 2))
    points[customers] = maybe(points[1], points[customers])
    legs = np.abs(points[:, None] - points).sum(axis=2)
    fleet = tuple(
        Vehicle(
            str(number),
            even(14, 30),
            even(0, 40),
            even(280, 360),
            depot=int(rng.integers(2)),
            more_capacity=(even(14, 30),),
            skills=maybe(3, int(rng.integers(4))),
            max_duration=maybe(even(100, 260), math.inf),
            rest=maybe(Break(even(10, 40), first := even(100, 140), first + even(0, 40)), None),
            reload=maybe(even(0, 20), None),
            fixed_cost=maybe(even(0, 60), 0.0),
            minute_cost=maybe(0.5, 0.0),
        )
        for number in range(vehicles)
    )
    earliest, gaps = even(0, 200, places), np.zeros((places, 1, 2))
    latest = earliest + even(20, 100, places)
    for place in np.flatnonzero(rng.random(places) < 0.3):
        gaps[place] = earliest[place] + 10, latest[place] + 30
        latest[place] += 60
    needs = Needs.none(
        places,
        more_sizes=even(0, 12, (places, 1)),
        skills=rng.integers(4, size=places) * (rng.random(places) < 0.3),
        ready=even(0, 140, places) * (rng.random(places) < 0.3),
        gaps=gaps,
    )
    features = Features(maybe(RUSH, EVEN), maybe(4.0, 0.0), ("kg", "m3"), ("lift", "fridge"))
    stops = earliest, latest, even(2, 20, places), even(0, 14, places)
    return RoutingProblem(legs, legs, *stops, fleet, 1000.0, features, needs)


def dispatchers_day(seed, customers, vehicles):
    """Add pickups, priorities, penalties, ranges, rates and breaks by hours to a rich day."""
    day, rng, places = (
        rich_day(seed, customers, vehicles),
        np.random.default_rng([seed, 1]),
        customers + 1,
    )

    def maybe(value, otherwise):
        return value if rng.random() < 0.6 else otherwise

    def by_hours(rest):
        return replace(rest or Break(20.0), after=2.0 * rng.integers(25, 70))

    fleet = tuple(
        replace(
            van,
            rest=maybe(by_hours(van.rest), van.rest),
            max_distance=maybe(2.0 * rng.integers(20, 60), math.inf),
            distance_rate=maybe(rng.choice([0.5, 2.0]), 1.0),
        )
        for van in day.vehicles
    )
    pickups = 2.0 * rng.integers(0, 9, (places, 4)) * [1, 1, 0, 0] * (rng.random((places, 1)) < 0.4)
    needs = replace(
        day.needs,
        pickups=pickups,
        priority=rng.integers(3, size=places) * maybe(1.0, 0.0),
        penalty=np.where(rng.random(places) < 0.3, rng.integers(10, 2000, places), np.nan),
    )
    return replace(day, vehicles=fleet, given_needs=needs)


def fits(day, van, trip):
    """Unload and load at each stop in turn."""
    sizes = np.column_stack([day.size, day.needs.more_sizes])
    most, load = [van.capacity, *van.more_capacity], sizes[trip].sum(axis=0)
    for place in trip:
        if (load > most).any():
            return False
        load = load - sizes[place] + day.needs.pickups[place, :2]
    return (load <= most).all()


def drive(day, clock, minutes):
    """Half a minute of the leg at a time."""
    if not day.features.by_hour:
        return clock + minutes
    for _ in range(int(2 * minutes)):
        slow = ((clock >= 40) & (clock < 100)) | ((clock >= 220) & (clock < 260))
        clock = clock + np.where(slow, 1.0, 0.5)
    return clock


def shortest(day, van, trips):
    """The least duration over every whole minute of departure and every place for the break."""
    home, needs, rest = day.home(van), day.needs, van.rest
    leaves = np.arange(max(van.opens, needs.ready[trips[0]].max()), van.closes)
    halts = [(place, trip) for trip in trips for place in (home, *trip)][1:]
    moments = np.arange(-1, 2 * len(halts) if rest else 0)[:, None]
    clock, sound, here = leaves + 0.0 * moments, np.ones((len(moments), len(leaves)), bool), home

    resumed = leaves + 0.0 * moments

    def pause(moment):
        now, start = moments == moment, np.maximum(clock, rest.earliest)
        free = (leaves >= rest.earliest) & (rest.after < math.inf)
        sound[...] &= ~now | ((free | (clock <= rest.latest)) & (start - leaves <= rest.after))
        resumed[...] = np.where(now, start + rest.length, resumed)
        return np.where(now, np.maximum(clock, rest.earliest) + rest.length, clock)

    for number, (place, trip) in enumerate(halts):
        clock = drive(day, clock, day.minutes[here, place])
        clock = pause(2 * number) if rest else clock
        if place == home:
            clock = np.maximum(clock, needs.ready[trip].max()) + van.reload
        else:
            clock, (shut, opens) = np.maximum(clock, day.earliest[place]), needs.gaps[place, 0]
            clock = np.where((shut < clock) & (clock < opens), opens, clock)
            sound &= clock <= day.latest[place]
            parks = here == home or day.distance[here, place] > 0
            clock = clock + day.service[place] + parks * day.features.parking
        clock, here = pause(2 * number + 1) if rest else clock, place
        if not sound.any():
            return math.inf
    clock = drive(day, clock, day.minutes[here, home])
    sound &= (clock <= van.closes) & (clock - leaves <= van.max_duration)
    if rest:
        sound &= clock - resumed <= rest.after
        sound &= (moments >= 0) | (leaves >= rest.earliest) | (clock <= rest.latest)
    return (clock - leaves)[sound].min(initial=math.inf)
