"""An order that two exports have counts once, as the later one has it."""

import numpy as np
import pandas as pd
import pytest


def export(count=20):
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "order_id": [f"{number:04d}" for number in range(1, count + 1)],
            "date": "2026-03-02",
            "zip": "02118",
            "lat": 51.5 + rng.random(count) / 10,
            "lon": rng.random(count) / 10,
            "size": 1,
            "status": "paid",
        }
    )


def texts(*frames):
    return [frame.to_csv(index=False) for frame in frames]


@pytest.mark.parametrize("digits", [14, 6])
@pytest.mark.parametrize("lacking", [[], ["order_id"]])
def test_a_workbook_repeats_a_csv_file(day, history, tmp_path, digits, lacking):
    first = export()
    later = first.round(digits).astype({"order_id": int, "zip": int, "date": "M8[s]"})
    later.loc[10, "status"] = "cancelled"
    (folder := tmp_path / "exports").mkdir()
    first[:15].drop(columns=lacking).to_csv(folder / "a.csv", index=False)
    later[5:].drop(columns=lacking).to_excel(folder / "b.xlsx", index=False)
    assert len(day(folder)) == len(history(folder)) == 19


@pytest.mark.parametrize("items", [{}, {"item": "tea"}])
@pytest.mark.parametrize(
    ("name", "value"), [("lat", 51.7), ("zip", "02120"), ("date", "2026-03-05"), ("size", 9)]
)
def test_a_changed_row_replaces_the_earlier(history, items, name, value):
    first = export(4).assign(**items)
    later = first.copy()
    later.loc[3, name] = value
    found = history(texts(first, later))
    assert found.frame().equals(history(texts(later)[0]).frame())
    assert "4 order(s) are in more than one file" in found.notes[0]


def test_a_cancellation_needs_no_place(day):
    later = export(3)
    later.loc[2, ["zip", "lat", "lon", "status"]] = ["", np.nan, np.nan, "cancelled"]
    assert list(day(texts(export(3), later)).index) == ["0001", "0002"]


def test_a_file_without_coordinates_is_matched_by_its_zones(history):
    assert len(history(texts(export().drop(columns=["lat", "lon"]), export()))) == 20


@pytest.mark.parametrize("other", [{"date": "2026-03-03"}, {"lat": 51.7}])
def test_files_that_each_count_from_one_keep_their_orders(history, other):
    assert len(history(texts(export(), export().assign(**other)))) == 40


def test_a_browsers_later_download_is_the_later_file(day, tmp_path):
    (folder := tmp_path / "exports").mkdir()
    for size, name in enumerate(["orders", "orders (2)", "orders (10)"], 1):
        export(1).assign(size=size).to_csv(folder / f"{name}.csv", index=False)
    assert day(folder)["size"].tolist() == [3]
