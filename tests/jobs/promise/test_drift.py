"""`fit` follows a drift, corrects for its misses, and takes a tracker's log."""

import numpy as np
import pandas as pd
import pytest

import planner
from planner.io.runs.earlier import model_source
from planner.io.trips.travel_model import read_travel_model
from planner.model.errors import InputError

STOPS = 6


def log(level=lambda day: 1.0, spread=lambda day: 0.1, days=60):
    """Generate five vans a day on one route, with legs of ten minutes and stops of three."""
    rng, rows = np.random.default_rng(1), []
    for day, van in np.ndindex(days, 5):
        clock = pd.Timestamp("2026-03-02 22:45") + pd.Timedelta(days=day)
        for stop in range(STOPS + 1):
            clock += pd.Timedelta(seconds=round(600 * level(day) * rng.lognormal(0, spread(day))))
            rows.append(
                (f"van {van}", 5.0 * stop, 0.0, clock, clock := clock + pd.Timedelta(minutes=3))
            )
    return pd.DataFrame(rows, columns=["Vehicle", "x", "y", "Arrived", "Departed"])


def fitted(stops):
    run = planner.fit_travel(stops, write=False)
    model = read_travel_model(model_source(run))
    return run.summary, model.own_times(np.zeros(2), np.array([5.0, 0])), model


def test_a_shuffled_log_gives_its_legs_and_stops_even_past_midnight():
    summary, times, model = fitted(log().sample(frac=1, random_state=0))
    assert (summary["trips"], summary["legs"], summary["skipped"]) == (300, 300 * STOPS, {})
    assert times.mean() == pytest.approx(10.05, rel=0.02) and model.service.mean == pytest.approx(3)
    assert summary["correction"]["last_stops"] == pytest.approx(1, abs=0.1)


def test_a_log_may_have_its_dates_apart():
    stops = log(days=4).assign(Arrived=lambda t: t["Arrived"] - pd.Timedelta(hours=12))
    clock = {"date": stops["Arrived"].dt.date, "Arrived": stops["Arrived"].dt.strftime("%H:%M:%S")}
    stops = stops.drop(columns="Departed").assign(service=3, **clock)
    assert fitted(stops)[0]["legs"] == 20 * STOPS
    stops.loc[5, "Arrived"] = "soon"
    with pytest.raises(InputError, match="Arrived is 'soon'"):
        fitted(stops)


def test_the_recent_level_counts_most():
    """The last third is slower by 30%, so the mean of all is 11.05."""
    assert fitted(log(level=lambda day: 1.3 if day >= 40 else 1))[1].mean() > 11.8


def test_recent_misses_widen_the_model():
    summary = fitted(log(spread=lambda day: 0.2 if day >= 48 else 0.1))[0]
    assert summary["held_out"]["coverage"] < 0.75 and min(summary["correction"].values()) > 1.15
