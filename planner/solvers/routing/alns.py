"""An adaptive large neighbourhood search improves one day's routes."""

import math

from planner.solvers.engine.compiled import also_compiled, by_reference, inlined, inner, lean_kernel
from planner.solvers.engine.draws import below, exponential, uniform
from planner.solvers.routing.data import (
    GREEDY,
    MOST_FOR_REGRET,
    RANDOM,
    REGRET,
    SHAW,
    STRINGS,
    DayData,
    Tours,
    Workspace,
)
from planner.solvers.routing.insertion import (
    ANY,
    DEAREST,
    EARLIEST,
    FARTHEST,
    LARGEST,
    NEAREST,
    QUICKEST,
    SHUFFLED,
    Style,
    cheapest,
    insert_greedy,
    insert_regret,
    order_bank,
)
from planner.solvers.routing.neighbours import (
    is_large,
    note_all_vehicles,
    note_vehicles,
)
from planner.solvers.routing.parameters import ALNS
from planner.solvers.routing.polish import polish
from planner.solvers.routing.removal import (
    remove_random,
    remove_related,
    remove_strings,
    seed_customer,
)
from planner.solvers.routing.selection import adapt, reset, spin
from planner.solvers.routing.tours import (
    copy_all,
    copy_touched,
    refresh,
    settle,
    take_over,
    total_cost,
)
from planner.solvers.routing.vehicles import change_vehicles

PRICE_ONLY = -1
"""As a count of rounds, this asks only what each banked customer would cost to insert."""
_ORDERS = (
    SHUFFLED,
    SHUFFLED,
    SHUFFLED,
    LARGEST,
    FARTHEST,
    FARTHEST,
    NEAREST,
    QUICKEST,
    QUICKEST,
    EARLIEST,
)
# With one order alone, a search for schedules learns to please that order instead of the router.
_FIRST_ORDERS = (FARTHEST, FARTHEST, SHUFFLED, EARLIEST)


@also_compiled
def removal_size(customers: float) -> float:
    """A round takes out this many customers on average."""
    return min(max(customers / 8, ALNS.least_removed), ALNS.most_removed)


@also_compiled
def opening_passes(customers: float) -> float:
    """The descent makes this many passes before the first round, on average.

    On a large day the first insertion leaves many unserved, and rounds are slow to mend that.
    """
    return min(max(customers - 50, 0.0) / 20, 25.0)


@inlined
def start_temperature(customers: int, rounds: int) -> float:
    """A short search has no time to cool, so it starts colder."""
    return math.sqrt(min(1.0, rounds / (ALNS.rounds_to_cool * min(customers, 100) + 1)))


@inner
def _price_bank(day: DayData, work: Workspace) -> None:
    """Put each banked customer's cheapest insertion in `work.keys`, and insert no one."""
    trial, fleet = work.trial, (0, day.vehicles)
    for index in range(1, trial.bank[0] + 1):
        customer, cost = trial.bank[index], math.nan
        if not work.stop[0]:
            offer = cheapest(day, trial, customer, fleet, ANY, day.penalty, work.rng, 0.0)
            cost = offer.cost if offer.vehicle >= 0 else math.inf
        work.keys[customer] = cost


@inner
def _construct(day: DayData, work: Workspace) -> None:
    """Insert the bank of `work.trial`, and make that the current and the best solution."""
    order = _FIRST_ORDERS[below(work.rng, len(_FIRST_ORDERS))]
    # On a large day, the farthest first make tangled tours that take long to undo.
    order = DEAREST if day.uses.penalties else SHUFFLED if is_large(day) else order
    order_bank(day, work.trial.bank, work.rng, work.keys, order)
    insert_greedy(day, work.trial, work.rng, Style(0.0, True, day.customers, False), work.stop)
    settle(day, work.trial)
    note_vehicles(day, work.trial)
    copy_all(day, work.trial, work.current)
    copy_all(day, work.trial, work.best)
    reset(work.operators)


@inlined
def _guide_cost(day: DayData, tours: Tours, service_price: float) -> float:
    """Take off the cost a reward for leaving out long services, which makes room for more."""
    cost = total_cost(day, tours)
    for index in range(1, tours.bank[0] + 1):
        cost -= min(service_price * day.stops[tours.bank[index]].service, day.penalty / 10)
    return cost


@inlined
def _scales(day: DayData, tours: Tours) -> tuple[float, float]:
    """Give the mean leg, which sets the temperature, and the distance driven in a minute."""
    distance, minutes, legs = 0.0, 1e-9, 1e-9
    for vehicle in range(day.vehicles):
        length = tours.tours[vehicle].length
        for position in range(length + 1 if length else 0):
            distance += day.fleet[vehicle].distance_rate * tours.visits[vehicle, position].leg
            minutes += tours.visits[vehicle, position].minutes
            legs += 1
    return distance / legs, distance / minutes


@inner
def anneal(
    day: DayData, work: Workspace, rounds: int, temperature_share: float, start: float, end: float
) -> None:
    """Remove and reinsert, while the cooling goes from the share `start` to the share `end`."""
    trial, current, rng = work.trial, work.current, work.rng
    leg, speed = _scales(day, work.best)
    size = removal_size(day.customers)
    fall = ALNS.last_temperature / ALNS.first_temperature
    temperature = leg * temperature_share * ALNS.first_temperature * fall**start
    cooling = fall ** ((end - start) / max(rounds, 1))
    packing = int(rounds * (ALNS.packing_ends - start) / (end - start))
    service_price = speed if packing > 0 else 0.0
    cost, best_cost = _guide_cost(day, current, service_price), total_cost(day, work.best)
    for done in range(rounds):
        if work.stop[0]:
            return
        if service_price and done == packing:
            copy_all(day, work.best, current)
            copy_all(day, work.best, trial)
            note_all_vehicles(day, trial)
            service_price, cost = 0.0, best_cost
        threshold = cost + temperature * exponential(rng)
        temperature *= cooling

        change_vehicles(day, trial, rng)
        removal = spin(work.operators, RANDOM, STRINGS, rng)
        served = day.customers - trial.bank[0]
        if served and removal == STRINGS:
            remove_strings(day, trial, seed_customer(day, trial, rng), rng, work.keys, size)
        elif served:
            count = min(served, 2 + below(rng, int(size * 1.5)))
            if removal == SHAW:
                remove_related(day, trial, seed_customer(day, trial, rng), work.keys, count)
            else:
                remove_random(day, trial, rng, count)
        refresh(day, trial)

        insertion = spin(work.operators, GREEDY, REGRET, rng)
        if insertion == REGRET and trial.bank[0] <= MOST_FOR_REGRET:
            insert_regret(day, trial, rng, work.offers)
        else:
            order = _ORDERS[below(rng, len(_ORDERS))]
            if day.uses.penalties and uniform(rng) < ALNS.dearest_first:
                order = DEAREST
            crowded = trial.bank[0] > 2 * ALNS.crowded_bank  # Sorting would take most of the round.
            order_bank(day, trial.bank, rng, work.keys, SHUFFLED if crowded else order)
            most_left = int(min(threshold / (0.9 * day.penalty + 1e-9), day.customers))
            most_left = day.customers if day.uses.penalties else most_left
            style = Style(ALNS.blink, uniform(rng) < 0.5, most_left, True)
            insert_greedy(day, trial, rng, style, work.stop)
        settle(day, trial)

        trial_cost = _guide_cost(day, trial, service_price)
        true_cost = total_cost(day, trial)
        if trial_cost < cost - 1e-9:
            work.operators[removal].score += 1
            work.operators[insertion].score += 1
        if trial_cost <= threshold or true_cost < best_cost - 1e-9:
            cost = trial_cost
            note_vehicles(day, trial)
            for vehicle in range(day.vehicles):  # So that a new best copies only what differs.
                work.best.tours[vehicle].touched |= trial.tours[vehicle].touched
            copy_touched(day, trial, current)
            if true_cost < best_cost - 1e-9:
                best_cost = true_cost
                copy_touched(day, trial, work.best)
        else:
            copy_touched(day, current, trial)
        if done % ALNS.segment == ALNS.segment - 1:
            adapt(work.operators)


@lean_kernel
def advance(
    day: DayData, work: Workspace, rounds: int, planned: int, start: float, end: float
) -> None:
    """Cool from the share `start` to `end`. At 0 it begins from `work.trial`, and at 1 polishes.

    This is the router's one kernel. Other kernels call it by its address, so it compiles once.
    """
    day, work = by_reference(day), by_reference(work)
    if start == 0:
        take_over(day, work.trial)
        if rounds == PRICE_ONLY:
            _price_bank(day, work)
            return
        _construct(day, work)
    if rounds and day.customers:
        if start == 0:
            # Rounded at random, or a schedule search would seek the sizes that get one pass more.
            polish(day, work, int(opening_passes(day.customers) + uniform(work.rng)))
        anneal(day, work, rounds, start_temperature(day.customers, planned), start, end)
    if end == 1:
        polish(day, work, day.customers)
