import pandas as pd
import pytest

import planner
from tests.rich_town import CONFIG, day_orders


@pytest.fixture(scope="session")
def rich_routes(tmp_path_factory):
    out = tmp_path_factory.mktemp("rich") / "routes"
    return planner.route_day(day_orders(), config=CONFIG, out=out)


@pytest.fixture
def route():
    """Routes orders on a line, a minute for each unit, with changes to a plain config."""

    def call(orders, fleet=(), travel=(), **more):
        config = {
            "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
            "fleet": {"vehicles": 1, **dict(fleet)},
            "demand": {"service": 10},
            "travel": {"speed": 60, "detour": 1, **dict(travel)},
            "costs": {"unserved": 5000},
            **more,
        }
        table = pd.DataFrame(orders).assign(y=0)
        table["order_id"] = [f"A{number + 1}" for number in range(len(table))]
        return planner.route_day(table, config=config, write=False)

    return call
