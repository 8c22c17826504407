"""A report opens with cost and vehicles in plain words, and its figures agree."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import planner
from planner.io.pages.frame import Frame
from planner.io.pages.look import Look

QUICK = {"search.effort": 0.02, "search.final_scenarios": 20, "search.final_rounds": 30}
TILES = {"report.tiles": "https://tiles.invalid/{z}/{x}/{y}.png", "report.tiles_credit": "© <Maps>"}


def plan(root, **overrides):
    return planner.plan_schedule(
        root / "configs/town.yaml", overrides=QUICK | overrides, write=False
    )


def test_the_top_of_the_page_has_money_and_no_rounds_or_keys(root):
    run = plan(root, **{"costs.currency": "EUR", "booking.caps": "day"} | TILES)
    page = run._files["report.html"]
    top = page[page.index("<header>") : page.index("</header>")]
    assert f"costs {run.summary['cost']['mean']:,.0f}\xa0EUR a week" in top
    assert not re.search(r"rounds|\b(search|customers|demand)\.\w", top) and "rounds" in page
    assert re.findall(r'class="label">([^<]*)', top)[:3] == ["Cost", "Vehicles", "Lost orders"]
    assert run.summary["behaviours"][0]["unserved"] == run.summary["lost"]
    assert run.summary["lost"] in [row["lost"] for row in run.summary["loosening"]]
    assert "https://tiles.invalid/" in page and "© &lt;Maps&gt;" in page


def test_closing_a_day_does_not_raise_the_first_choices(root):
    rules = {"customers.impatience": 0, "windows.min_gap": 1}
    shares = [
        plan(root, **rules, closed=days).summary["first_choice_share"] for days in (None, "Mon")
    ]
    assert shares == pytest.approx([0.4, 0.4], abs=0.03)


def test_each_capacity_has_its_own_load(root):
    orders = pd.read_csv(root / "scenarios/orders.csv").assign(kg=10, m3=0.5).drop(columns="size")
    page = plan(root, **{"demand.orders": orders, "fleet.capacity": {"kg": 1000, "m3": 20}})._files[
        "report.html"
    ]
    assert "<th>kg used</th><th>m3 used</th>" in page
    kg, m3 = (float(re.search(rf": ([\d.]+) of {most}<", page)[1]) for most in ("2,000", 40))
    assert kg == pytest.approx(20 * m3, rel=0.02)


def test_a_place_lies_on_its_own_tile_where_web_mercator_puts_it():
    points = np.array([[-87.9, 41.65], [-87.5, 42.02], [-87.68, 41.84]])
    frame = Frame(points, True, Look(tiles="{z}/{x}/{y}", tiles_credit="x"))
    (lon, lat), (across, down) = points[2], frame.place(points[2])
    for url, left, top, width, height in frame.tiles:
        zoom, x, y = map(int, url.split("/"))
        u = (lon + 180) / 360 * 2**zoom - x
        v = (
            1 - math.log(math.tan(math.pi / 4 + math.radians(lat) / 2)) / math.pi
        ) / 2 * 2**zoom - y
        if 0 <= u < 1 and 0 <= v < 1:
            assert (left + u * width, top + v * height) == pytest.approx((across, down), abs=2)
            return
    pytest.fail("No tile holds the place.")


def test_a_tile_server_needs_its_credit(root):
    with pytest.raises(planner.InputError, match=r"report\.tiles_credit: this key is missing"):
        plan(root, **{"report.tiles": TILES["report.tiles"]})
