from dataclasses import replace

import pandas as pd
import pytest
import yaml

from planner.solvers.booking.parameters import BOOKING


@pytest.fixture(autouse=True)
def brief_recovery(monkeypatch):
    """Days this small need little search to show that they are overbooked."""
    brief = replace(BOOKING, recovery_work=50_000, mending_work=20_000)
    monkeypatch.setattr("planner.solvers.booking.day.BOOKING", brief)


@pytest.fixture
def config():
    """One van, which drives a unit a minute and carries three orders."""
    return {
        "days": ["Mon", "Tue"],
        "depot": {"x": 0, "y": 0, "opens": "08:00", "closes": "14:00"},
        "fleet": {"vehicles": 1, "capacity": 30},
        "demand": {"size": 10, "service": 10},
        "travel": {"speed": 60},
    }


@pytest.fixture
def schedule():
    rows = [
        ("A", "Mon", "08:00", "10:00"),
        ("A", "Tue", "08:00", "14:00"),
        ("02", "Mon", "09:00", "12:00"),
    ]
    return pd.DataFrame(rows, columns=["zone", "day", "start", "end"])


@pytest.fixture
def files(config, schedule, tmp_path):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    schedule.to_csv(tmp_path / "schedule.csv", index=False)
    return tmp_path / "config.yaml", tmp_path / "schedule.csv"
