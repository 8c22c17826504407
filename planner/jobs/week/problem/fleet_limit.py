"""Give a range of vehicles with no max one that no week could use up."""

import logging
import math

import numpy as np

from planner.io.config.schema import Config
from planner.io.history.weeks import History
from planner.model.limits import MAX_VEHICLES

_SPARE, _LEG_MINUTES = 3, 15
"""The fleet may be this many times what orders need that lie so many minutes apart."""


def with_most_vehicles(config: Config, history: History | None) -> Config:
    endless = {key: count for key, count in config.ranges.items() if count.max is None}
    if not endless:
        return config
    block, (opens, closes) = config.demand, config.longest_day
    weekly, service = block.customers or 0, block.service_amount.mean
    if history:
        weekly = history.weekly_mean
        service = float(np.nan_to_num(history.orders.service, nan=service).mean())
    daily = (block.weekly or weekly * (block.scale or 1)) / len(config.days)
    needed = math.ceil(_SPARE * daily * (service + _LEG_MINUTES) / (closes - opens)) + 2
    most = min(needed, MAX_VEHICLES)
    logging.getLogger("planner").info(
        f"The vehicles have no max, so up to {most} a day are tried. Give one to try more."
    )
    return config.with_vehicles(
        {key: each.model_copy(update={"max": max(most, each.min)}) for key, each in endless.items()}
    )
