"""Rolling forecasts of real histories, beside plain models and statsforecast's AutoETS."""

import datetime as dt
import logging
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import planner
from benchmarks.common import parser, print_table

CASES = (("chicago", 13, 1), ("boston", 13, 1), ("boston-animals", 156, 4))
"""Each history has its first week to forecast, counted from 0, and the weeks ahead."""
Forecast = tuple[float, float, float]


def plain_seasonal(known: np.ndarray, ahead: int) -> Forecast:
    """Three Fourier pairs on the logarithm, and exponential smoothing of what they leave."""
    angles = np.outer(np.arange(len(known) + ahead), [1, 2, 3]) * 2 * np.pi * 7 / 365.25
    terms = np.column_stack([np.ones(len(angles)), np.sin(angles), np.cos(angles)])
    fitted = terms @ np.linalg.lstsq(terms[: len(known)], np.log(known))[0]
    level = pd.Series(known / np.exp(fitted[: len(known)])).ewm(alpha=0.1).mean().iloc[-1]
    return level * np.exp(fitted[-1]), np.nan, np.nan


def auto_ets(known: np.ndarray, ahead: int) -> Forecast:
    """With two years, the library's own way to a long season is MSTL, with AutoETS for the rest."""
    from statsforecast.models import MSTL, AutoETS

    model = MSTL(52, AutoETS(model="ZZN")) if len(known) > 104 else AutoETS()
    found = model.forecast(known, ahead, level=[90])
    return found["mean"][-1], found["lo-90"][-1], found["hi-90"][-1]


def main() -> None:
    args = parser(__doc__).parse_args()
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")

    def rows() -> Iterator[list[object]]:
        for name, first, ahead in CASES:
            path = args.data / name / "orders.csv"
            orders = pd.read_csv(path, parse_dates=["date"])
            counts = orders["date"].dt.to_period("W").value_counts().sort_index().iloc[1:-1]
            volumes, centre = counts.to_numpy(float), orders[["lat", "lon"]].median()
            depot = {**centre.to_dict(), "opens": "08:00", "closes": "18:00"}

            def ours(known, ahead, counts=counts, depot=depot, path=path) -> Forecast:
                until = counts.index[len(known) - 1].start_time.date() + dt.timedelta(6)
                demand = {"orders": path, "until": until}
                config = {"depot": depot, "fleet": {"vehicles": 1}, "demand": demand}
                last = planner.forecast_orders(config, weeks=ahead, write=False).forecast.iloc[-1]
                return last["orders"], last["low"], last["high"]

            methods: dict[str, Callable[..., Forecast]] = {"Ours": ours, "statsforecast": auto_ets}
            methods["All weeks alike"] = lambda known, ahead: (known.mean(), np.nan, np.nan)
            methods |= {"Plain seasonal": plain_seasonal} if first > 104 else {}
            weeks = np.arange(first, len(volumes))[:: 10 if args.quick else 1]
            for label, method in methods.items():
                start = time.monotonic()
                try:
                    found = [method(volumes[: week + 1 - ahead], ahead) for week in weeks]
                except ImportError:
                    print("For the peer's row, run: pip install statsforecast")
                    continue
                (mean, low, high), came = np.array(found).T, volumes[weeks]
                held = ((low <= came) & (came <= high)).mean()
                yield [
                    f"{name}, {ahead} ahead, {len(weeks)} weeks",
                    label,
                    f"{np.abs(mean - came).sum() / came.sum():.1%}",
                    f"{mean.sum() / came.sum() - 1:+.1%}",
                    "" if np.isnan(low).all() else f"{held:.0%}",
                    f"{(time.monotonic() - start) / len(weeks):.2f}",
                ]

    print_table(["History", "Method", "Error", "Bias", "In the 90% range", "Seconds"], rows(), 0)


if __name__ == "__main__":
    main()
