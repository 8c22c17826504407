"""Shops' booking apps keep the date, the slot and the method in notes or in `meta:` columns."""

from pathlib import Path

import pandas as pd
import pytest

from planner.model.errors import InputError

NOTES = Path(__file__).parents[2] / "field" / "notes.csv"
TIME_FRAME = 'a:2:{s:9:"time_from";s:5:"15:00";s:7:"time_to";s:5:"17:00";}'


def booked(table):
    dates = table["date"].astype("M8[D]").astype(str)
    return list(zip(table["order_id"], dates, table["earliest"], table["latest"], strict=True))


def shopify(*notes):
    names = [f"#{number}" for number in range(1, len(notes) + 1)]
    cells = {"Created at": "2026-03-02", "Lineitem name": "Box", "lat": 51.5, "lon": 0}
    return pd.DataFrame({"Name": names, **cells, "Note Attributes": notes})


@pytest.mark.parametrize("form", ["csv", "parquet", "frame"])
def test_a_history_has_the_apps_dates_and_windows(history, tmp_path, form):
    frame = pd.read_csv(NOTES)
    frame.to_parquet(parquet := tmp_path / "orders.parquet")
    given = {"csv": NOTES, "parquet": parquet, "frame": frame}[form]
    table = history(given)
    assert booked(table) == [("#1", "2026-03-03", 900, 1020), ("#2", "2026-03-06", 780, 840)]
    assert set(table["ordered"].astype("M8[D]").astype(str)) == {"2026-03-02"}
    assert "left out 1 order(s) (1 pickup) for their 'Checkout-Method'" in table.notes[-1]
    assert not any("like a pickup" in note for note in table.notes)
    drafted = {f"demand.columns.{key}": name for key, name in table.headers.items()}
    assert booked(history(given, drafted)) == booked(table)


def test_a_day_is_picked_by_the_apps_date(day):
    frame = pd.read_csv(NOTES).assign(lat=51.5, lon=0)
    rows = day(frame, date="2026-03-06")
    assert rows[["earliest", "latest"]].T.to_dict("list") == {"#2": [780, 840]}
    with pytest.raises(InputError, match=r"2026-03-03, 2026-03-06\. Pick one with --date"):
        day(frame)


@pytest.mark.parametrize(
    "note",
    [
        "Delivery-Date: 2026/03/03\r\nDelivery-Time: 3:00 PM - 5:00PM\r\nDelivery-Location-Id: 7",
        "Delivery Method: Local Delivery\nDelivery Date: Mar 3, 2026\nDelivery Time: 3pm - 5pm",
        "Preferred delivery date: Tuesday, 3 March 2026; Time Slot: 15:00-17:00; Size: XL",
        r'[{"name":"date","value":"2026\/03\/03"},{"name":"timeslot","value":"15-17"}]',
    ],
)
def test_other_spellings_of_the_notes(day, note):
    rows = day(shopify(note).to_csv(index=False))
    assert (rows.attrs["date"], *rows.loc["#1", ["earliest", "latest"]]) == (
        "2026-03-03",
        900,
        1020,
    )


def test_notes_may_start_late_and_change_their_spelling(history):
    table = history(shopify(*[""] * 99, "Delivery-Date: 2026-03-03", "delivery date: 2026-03-04"))
    assert table["date"][-3:].astype("M8[D]").astype(str).tolist() == [
        "NaT",
        "2026-03-03",
        "2026-03-04",
    ]


def test_an_attribute_is_named_like_a_column(day, caplog):
    frame = shopify("Wunschtermin: 2026-03-03\nPriority: high")
    assert day(frame, {"demand.columns.date": "Wunschtermin"}).attrs["date"] == "2026-03-03"
    assert "'Priority' looks like a priority" in caplog.text


def test_which_methods_are_left_out(day, caplog):
    frame = shopify(*(f"Checkout-Method: {how}" for how in ("delivery", "pickup", "shipping")))
    frame = pd.concat([frame, frame.assign(**{"Lineitem name": "Jam", "Note Attributes": ""})])
    assert list(day(frame).index) == ["#1", "#3"]
    assert "kept 1 order(s) whose 'Checkout-Method' is shipping" in caplog.text
    assert list(day(frame, {"demand.skip_status": "cancelled, shipping"}).index) == ["#1"]
    assert len(day(frame, {"demand.skip_status": "none"})) == 3


def test_woocommerces_date_of_delivery_comes_before_that_of_ordering(history):
    table = history("meta-date")
    assert table["date"].astype("M8[D]").astype(str).tolist() == ["2026-03-05", "2026-03-06"]
    assert (table.headers["date"], table.headers["ordered"]) == (
        "meta:_delivery_date",
        "order_date",
    )


@pytest.mark.parametrize(
    "meta",
    [
        {
            "meta:_delivery_date": "2026-03-05",
            "meta:_delivery_time_frame": TIME_FRAME,
        },
        {"meta:jckwds_date_ymd": "20260305", "meta:jckwds_timeslot": "03:00 PM - 05:00 PM"},
        {"Meta: Delivery Date": "5 March, 2026", "Meta: _orddd_time_slot": "15:00 - 17:00"},
    ],
)
def test_woocommerces_plugins(day, meta):
    own = {"order_id": [1, 2], "order_date": "2026-03-02", "lat": 51.5, "lon": 0}
    rows = day(pd.DataFrame(own | meta | {"shipping_method": ["Flat rate", "Local pickup"]}))
    assert rows[["earliest", "latest"]].T.to_dict("list") == {"1": [900, 1020]}
    assert rows.attrs["date"] == "2026-03-05"
