"""Write the town's last twelve weeks as a web shop exports them, and its postcodes' centres."""

import csv
import random
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean

HERE = Path(__file__).parent
ITEMS = ("Veg box", "Fruit box", "Eggs", "Bread", "Milk")
HEADER = ("Name", "Financial Status", "Created at", "Total Weight", "Lineitem name")


def main(folder: Path = HERE) -> None:
    with (HERE / "orders.csv").open(newline="") as file:
        orders = list(csv.DictReader(file))
    draw, last = random.Random(3), date.fromisoformat(max(order["date"] for order in orders))
    first = str(last - timedelta(last.weekday() + 77))
    with (folder / "shop.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow([*HEADER, "Billing Zip", "Shipping Zip", "Shipping Country"])
        for number, order in enumerate((o for o in orders if o["date"] >= first), 1001):
            status = "refunded" if draw.random() < 0.02 else "paid"
            created = f"{order['date']} {draw.randrange(7, 23):02}:{draw.randrange(60):02}:00"
            billing = order["zone"] if draw.random() < 0.9 else draw.choice(orders)["zone"]
            item, *more = draw.sample(ITEMS, draw.choice([1, 1, 2, 3]))
            places = [f"'{billing}", f"'{order['zone']}", "US"]
            rows.writerow([f"#{number}", status, created, order["size"], item, *places])
            rows.writerows([f"#{number}", "", created, "", item, "", "", ""] for item in more)
    points = defaultdict(list)
    for order in orders:
        points[order["zone"]].append((float(order["lat"]), float(order["lon"])))
    with (folder / "postcodes.txt").open("w", newline="") as file:
        for zone in sorted(points):
            lat, lon = (f"{fmean(axis):.4f}" for axis in zip(*points[zone], strict=True))
            file.write("\t".join(["US", zone, "Generated", *[""] * 6, lat, lon, "4"]) + "\n")


if __name__ == "__main__":
    main()
