"""The folder that `route` wrote at format 1 must keep opening."""

import pandas as pd

from planner.io.runs.run_folder import read_summary
from planner.jobs.cli import run


def test_a_routed_day_opens_whole_and_can_be_promised(root, tmp_path):
    folder = root / "tests/formats/v1/route"
    summary = read_summary(folder)
    assert run(["promise", folder / "routes.csv", "--out", tmp_path]) == 0
    promises = pd.read_csv(tmp_path / "promises.csv", index_col="order_id")
    assert sorted(promises.index) == ["a", "b", "c"]
    assert promises.loc["a", "start"] >= "10:00"
    assert (summary["served"], summary["unserved"]) == (3, 1)
