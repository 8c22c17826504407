"""A generated region, and `planner edit` on it as a real process on loopback."""

import http.client
import json
import re
import subprocess
import sys
from contextlib import closing

import pandas as pd
import yaml

from tests import region

ODD = "<img src=x onerror=alert(1)>"
"""The zone NE has this name."""
ZONES = [ODD, *list(region.TOWN | region.VILLAGES)[1:]]
DAYS = region.CONFIG["days"]
WINDOWS = [
    {"zone": zone, "day": DAYS[day], "start": "08:00", "end": "13:00"}
    for zone, day in zip(ZONES, [3, 3, 4, 4, 0, 1, 2, 0, 1, 2], strict=True)
]
"""Neighbouring villages are on different days, which is dear."""


def write_town(folder, **blocks):
    settings = region.config(**blocks)
    settings["windows"] = {"width": "5h", "step": 60, "visits": 1}
    orders = settings["demand"]["orders"].replace({"zone": {"NE": ODD}})
    orders.to_csv(folder / "orders.csv", index=False)
    settings["demand"] = settings["demand"] | {"orders": "orders.csv"}
    (folder / "config.yaml").write_text(yaml.safe_dump(settings))
    pd.DataFrame(WINDOWS).to_csv(folder / "schedule.csv", index=False)
    return folder


class Served:
    def __init__(self, folder, schedule="schedule.csv", port=0):
        self.folder = folder
        flags = ["edit", "config.yaml", str(schedule), "--port", str(port), "--jobs", "1"]
        command = [sys.executable, "-m", "planner", *flags]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.port = int(re.search(r"127\.0\.0\.1:(\d+)", self.process.stdout.readline())[1])
        self.address = f"http://127.0.0.1:{self.port}/"

    def ask(self, path, body=None, **headers):
        headers = {"Content-Type": "application/json"} | headers
        text = body if body is None or isinstance(body, str) else json.dumps(body)
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("GET" if body is None else "POST", path, text, headers)
            response = connection.getresponse()
            return response.status, json.loads(response.read())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()
