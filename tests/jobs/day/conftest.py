import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def settings():
    return {
        "days": "Mon-Sun",
        "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "18:00"},
        "fleet": {"vehicles": 5, "capacity": 100},
        "demand": {"service": 10},
        "travel": {"speed": 60, "detour": 1, "spread": 0.2},
    }


@pytest.fixture
def forty():
    """Forty generated orders of one date."""
    rng = np.random.default_rng(3)
    x, y = rng.uniform(-20, 20, (2, 40)).round(2)
    names = [f"A{number}" for number in range(40)]
    return pd.DataFrame({"order_id": names, "date": "2027-03-02", "x": x, "y": y, "size": 9})
