"""Orders from customers whose behaviour is known. It shares no code with the planner."""

import datetime as dt
import math
import random

import pandas as pd

MONDAY = dt.date(2024, 1, 1)
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
PATTERNS = ["Mon Thu", "Tue Fri", "Mon Wed Fri", "Tue Thu Sat", "Wed Sat", "Mon Tue Thu Fri"]


def shop(
    impatience,
    *,
    orders=5000,
    seed=0,
    notice=1,
    order_days=None,
    preferences=None,
    times=None,
    patterns=PATTERNS,
    zones=12,
    weeks=20,
    horizon=7,
    offered=lambda zone, date: True,
):
    """Each customer looks through the calendar from the notice on, and draws a window."""
    draw, rows = random.Random(seed), []
    dates = [MONDAY + dt.timedelta(day) for day in range(7 * weeks)]
    busy = [(order_days or {}).get(DAYS[date.weekday()], 1) for date in dates]
    for ordered in draw.choices(dates, busy, k=orders):
        zone, windows, weights = draw.randrange(zones), [], []
        for wait in range(notice, notice + horizon):
            date = ordered + dt.timedelta(wait)
            day = DAYS[date.weekday()]
            if day in patterns[zone % len(patterns)] and offered(zone, date):
                for hour, liking in (times or {None: 1}).items():
                    # Zones differ in their windows too: some have no evenings on some days.
                    if hour != 17 or (zone + date.weekday()) % 3:
                        windows.append((date, hour))
                        weights.append(liking * (preferences or {}).get(day, 1))
        if not windows:
            continue
        delays = [(date - windows[0][0]).days for date, _ in windows]
        patience = [math.exp(-impatience * delay) if delay else 1 for delay in delays]
        weights = [a * b for a, b in zip(weights, patience, strict=True)]
        date, hour = draw.choices(windows, weights)[0]
        x, y = zone % 4 + draw.random(), zone // 4 + draw.random()
        row = {"ordered": ordered, "date": date, "zone": f"Z{zone}", "x": x, "y": y}
        rows.append(row | ({"slot": f"{hour:02d}:00-{hour + 2:02d}:00"} if times else {}))
    return pd.DataFrame(rows)
