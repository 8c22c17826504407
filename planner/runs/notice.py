"""How long before its window a customer is sent an update."""

import math

from planner.model.errors import InputError

NOTICE = 30.0


def check_notice(notice: float) -> None:
    if not 0 <= notice < math.inf:
        raise InputError(f"--notice is {notice}. Give minutes of 0 or more, such as 30.")
