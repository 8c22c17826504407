"""From an export's rows to orders. The layouts are the vendors', and the data is generated."""

from pathlib import Path

import numpy as np
import pytest

from planner.io.history.rows import history_table
from planner.io.orders.unread import suggested_columns
from planner.io.tables import Reading
from planner.model.errors import InputError

BOGOTA = Path(__file__).parents[4] / "shared" / "data" / "bogota"
HERE = "51.5,-0.06"


def days(dates):
    return dates.astype("M8[D]").astype(str).tolist()


def test_duration(day):
    assert day("duration")["service"].tolist() == [45, 90, 5]
    assert day(f"lat,lon,Duration (h)\n{HERE},1.5\n")["service"].tolist() == [90]
    assert day(f"lat,lon,Duration,service_seconds\n{HERE},9,120\n")["service"].tolist() == [2]


def test_weight(day, caplog):
    assert day("weight", {"demand.columns.size": "Weight"})["size"].sum() == 900
    assert not caplog.text
    day("weight")
    assert "set demand.columns.size to 'Weight (kg)'" in caplog.text


def test_cancelled(day, caplog):
    assert list(day("cancelled").index) == ["A1", "A4"]
    assert caplog.text.count("left out 2 order(s) (1 cancelled, 1 refunded)") == 1
    assert list(day("cancelled", {"demand.skip_status": "Processing"}).index) == ["A2", "A3"]
    assert len(day("cancelled", {"demand.skip_status": "none"})) == 4
    assert len(day("cancelled", {"demand.columns.status": "none"})) == 4


def test_line_items(day):
    assert day("line-items")["size"].to_dict() == {"A1": 40, "A2": 40, "A3": 40}


def test_web_shop(history):
    table = history("web-shop")
    assert len(table) == len(set(table["order_id"])) == 56
    assert {zone[:5] for zone in table["zone"]} == {"02115", "02118", "02120", "02130"}
    assert len(table.notes) == 2


@pytest.mark.parametrize(
    ("header", "figures", "sizes"),
    [
        ("size", (40, 40, 7, 7), [40, 7]),
        ("size", (40, 40, 7, 8), [80, 15]),
        ("size", (40, "", "", 7), [40, 7]),
        ("Item weight", (40, 40, 7, 7), [80, 14]),
    ],
)
def test_a_repeated_total_is_counted_once(day, header, figures, sizes):
    rows = [f"{name},{HERE},12,{size}\n" for name, size in zip("AABB", figures, strict=True)]
    text = f"order_id,lat,lon,service,{header}\n" + "".join(rows)
    rows = day(text, {"demand.columns.size": header})
    assert (rows["size"].tolist(), rows["service"].tolist()) == (sizes, [12, 12])


@pytest.mark.parametrize(
    ("header", "doubled", "size"),
    [("size", 1, 30), ("size", 4, 30), ("size", 5, 15), ("Order size", 1, 15)],
)
def test_equal_rows_are_summed_without_a_sign_of_a_total(day, history, header, doubled, size):
    rows = [f"2026-03-02,BIG{n},{HERE},10,15\n" * 2 for n in range(doubled)]
    text = f"date,order_id,lat,lon,service,{header}\n{''.join(rows)}2026-03-02,S,{HERE},10,5\n"
    orders = day(text)
    assert orders["size"].tolist() == [size] * doubled + [5]
    assert set(orders["service"]) == {10}
    assert history(text)["size"][0] == size


def test_an_id_at_two_places_or_on_two_days_is_two_visits(day, history):
    assert len(day(f"order_id,lat,lon\nA,{HERE}\nA,51.6,-0.06\nA,,\n")) == 2
    assert len(history("order_id,date,zip\n1,2026-03-02,A\n1,2026-03-03,A\n1,,\n")) == 2


def test_shopify(history):
    table = history(
        "Name,Email,Financial Status,Paid at,Fulfillment Status,Created at,Lineitem quantity,"
        "Lineitem name,Billing Zip,Shipping Name,Shipping Zip,Cancelled at,Id\n"
        "#1,a@example.com,paid,,fulfilled,2026-03-02 09:00:00 -0500,1,Tea,'10001,A,'02118,,901\n"
        "#1,a@example.com,,,,2026-03-02 09:00:00 -0500,2,Jam,,,,,\n"
        "#2,b@example.com,paid,,,2026-03-09 09:00:00 -0400,1,Tea,1,B,'02120,2026-03-09 10:00,902\n"
        "#2,b@example.com,,,,2026-03-09 09:00:00 -0400,1,Jam,,,,,\n"
        "#3,c@example.com,partially_refunded,,,2026-03-09 23:30:00 -0400,1,Tea,1,C,'02130,,903\n"
    )
    assert (list(table["order_id"]), list(table["zone"])) == (["#1", "#3"], ["02118", "02130"])
    assert days(table["date"]) == ["2026-03-02", "2026-03-09"]


def test_woocommerce(history):
    table = history(
        "order_id,order_number,order_date,paid_date,status,customer_id,billing_postcode,"
        "shipping_postcode\n"
        "11,1,3/13/2026 6:29:00,,processing,0,N1 1AA,E1 6AN\n"
        "12,2,3/13/2026 7:00:00,,wc-cancelled,0,N1 1AA,E1 6AN\n"
        "13,3,3/13/2026 8:00:00,,failed,0,N1 1AA,E1 6AN\n"
        "14,4,3/13/2026 9:00:00,,completed,0,N1 1AA,E1 6AN\n"
    )
    assert (list(table["order_id"]), set(table["zone"])) == (["11", "14"], {"E1 6AN"})


def test_odoo(history):
    table = history(
        "Customer,Order Date,Delivery Date,Order Reference,Status,Delivery Address/Zip,"
        "Order Lines/Product Template,Order Lines/Quantity\n"
        "Mill,2026-03-02 10:37:22,2026-03-05,S01,Sales Order,1000,Desk,10\n"
        ",,,,,,Chair,1\n"
        "Mill,2026-03-02 11:00:00,2026-03-05,S02,Quotation,1000,Desk,3\n"
        ",,,,,,Lamp,3\n"
        "Farm,2026-03-03 11:00:00,2026-03-06,S03,Sales Order,1050,Desk,2\n"
        ",,,,,,Lamp,2\n",
        {"demand.columns.size": "Order Lines/Quantity"},
    )
    assert (list(table["order_id"]), table["size"].tolist()) == (["S01", "S03"], [11, 4])
    assert days(table["date"]) == ["2026-03-05", "2026-03-06"]
    assert days(table["ordered"]) == ["2026-03-02", "2026-03-03"]


@pytest.mark.parametrize(
    "headers", ["Zip,Shipping Zip", "Postcode (Billing),Postcode (Shipping)", "Bill-to Zip,Zip"]
)
def test_the_shipping_address_comes_first(history, headers):
    assert list(history(f"date,{headers}\n2026-03-02,1,2\n")["zone"]) == ["2"]


def test_a_billing_address_alone_is_doubted(history):
    assert "want of a shipping address" in history("date,Billing Zip\n2026-03-02,1\n").notes[0]


def test_the_date_of_ordering_stands_in(history):
    table = history("Booked,zip\n2026-03-02,1\n", {"demand.columns.ordered": "Booked"})
    assert days(table["date"]) == days(table["ordered"]) == ["2026-03-02"]


def test_a_date_and_a_customer_make_an_order(history):
    text = "Date,ClientID,Kg,ProductType\n2026-03-02,7,2,Dry\n2026-03-02,8,5,Dry\n"
    text += "2026-03-03,7,4,Dry\n2026-03-02,7,1,Chilled\n"
    assert suggested_columns(history(text)) == {"size": "Kg"}
    assert history(text, {"demand.columns.size": "Kg"})["size"].tolist() == [3, 5, 4]


def test_one_cancelled_item_leaves_the_rest(day):
    text = f"order_id,lat,lon,size,Item Status\nA,{HERE},5,cancelled\nA,,,2,\nA,,,1,\n"
    assert day(text)["size"].tolist() == [3]


def test_a_history_of_cancelled_orders_is_refused(history):
    with pytest.raises(InputError, match=r"no order is left.*demand.skip_status"):
        history("date,status\n2026-03-02,void\n")


def test_an_order_in_two_files_is_taken_from_the_last(history):
    head = "order_id,date,zip,size,status,item\n"
    first = "A,2026-03-02,1,2,paid,tea\nA,,,3,,jam\nB,2026-03-02,1,1,paid,tea\nB,,,1,,jam\n"
    last = "A,2026-03-02,1,2,paid,tea\nA,,,4,,jam\nB,2026-03-02,1,1,refunded,tea\n"
    table = history([head + first, head + last + "A,2026-03-09,1,9,paid,tea\n"])
    assert (list(table["order_id"]), table["size"].tolist()) == (["A", "A"], [6, 9])
    assert "2 order(s) are in more than one file" in table.notes[0]


def test_an_orders_items_may_be_in_two_files(history):
    head = "date,customer,product,size\n2026-03-02,7,"
    assert history([head + "dry,2\n", head + "chilled,3\n"])["size"].tolist() == [5]


def test_overlapping_files_without_ids(history):
    head, row = "date,lat,lon\n", f"2026-03-02,{HERE}\n"
    assert len(history([head + row * 2, head + row * 2 + f"2026-03-03,{HERE}\n"])) == 3


def test_rows_of_two_files_have_ids_of_their_own(day):
    rows = day([f"lat,lon\n{HERE}\n", "lat,lon\n51.6,-0.06\n"])
    assert list(rows.index) == ["file-1-row-2", "file-2-row-2"]


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Preferred window", "slot"),
        ("earliest_2", "earliest"),
        ("slotEndsAt_to", "latest"),
        ("Gross wt", "size"),
        ("Install minutes", "service"),
        ("Picking status", "status"),
        ("Skills", "skills"),
    ],
)
def test_a_column_that_matters_is_not_ignored_in_silence(history, caplog, header, key):
    text = f"date,Colour,Weight UoM,{header}\n2026-03-02,red,kg,1\n"
    [note] = history(text).notes
    assert repr(header) in note
    assert f"demand.columns.{key} " in note
    assert caplog.messages == [note]
    assert history(text, {f"demand.columns.{key}": "none"}).notes == ()


@pytest.mark.parametrize(
    ("header", "thing"),
    [
        ("isUrgent", "a priority"),
        ("Pick-up weight", "a pickup"),
        ("Order Type", "a type of stop"),
        ("Week", "a week"),
        ("Assigned driver", "a vehicle"),
        ("Weight Unit", "a unit"),
    ],
)
def test_a_column_that_would_decide_something_is_named(day, history, caplog, header, thing):
    harmless = "Day of week,Rush fee,Payment type"
    text = f"date,lat,lon,size,{harmless},{header}\n2026-03-02,{HERE},1,Mon,2,card,3\n"
    [note] = history(text).notes
    assert f"{header!r} looks like {thing}, and is not read." in note
    day(text)
    assert caplog.messages == [note, note]


def test_only_a_whole_weight_is_suggested(history):
    table = history("date,Unit weight,Net weight,Gross weight\n2026-03-02,1,2,3\n")
    assert suggested_columns(table) == {"size": "Gross weight"}
    assert suggested_columns(history("date,Unit weight\n2026-03-02,1\n")) == {}
    assert suggested_columns(history("date,size,Weight\n2026-03-02,1,2\n")) == {}


@pytest.mark.skipif(not BOGOTA.is_dir(), reason="the Bogotá data set is absent")
def test_bogota():
    table = history_table(BOGOTA, Reading({"size": "Kg"}), needs_zone=False)
    lines = [np.loadtxt(f, delimiter=",", skiprows=1, usecols=4) for f in BOGOTA.glob("*.csv")]
    assert len(table) == 14_670
    assert table["size"].sum() == pytest.approx(sum(kg.sum() for kg in lines))
