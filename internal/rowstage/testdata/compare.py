"""Compares an aligned table with what pandas and NumPy make of the topics' own tables: compare.py FOLDER FILL MAX_AGE_MS."""
import sys

import numpy as np
import pandas as pd


def read(name):
    table = pd.read_csv(f"{sys.argv[1]}/{name}.csv", float_precision="round_trip").dropna(subset=["time"])
    table["time"] = pd.to_datetime(table["time"])
    return table.sort_values("time", kind="stable")


fill, max_age, aligned = sys.argv[2], pd.Timedelta(milliseconds=int(sys.argv[3])) or None, read("aligned")
for topic in "force", "state":
    own = read(f"rig.{topic}").assign(at=lambda t: t["time"])
    want = pd.merge_asof(aligned[["time"]], own, on="time", tolerance=max_age, direction="nearest" if fill == "nearest" else "backward")
    want["age"] = (want["time"] - want["at"]).dt.total_seconds()
    if fill == "linear":
        ticks, times = ((t["time"] - own["time"].iloc[0]).dt.total_seconds().mul(1000).round() for t in (aligned, own))
        want["x"] = np.where(want["n"].isna(), np.nan, np.interp(ticks, times, own["x"], left=np.nan, right=np.nan))
        following = pd.merge_asof(aligned[["time"]], own, on="time", tolerance=max_age, direction="forward")
        want["x"] = want["x"].where(following["at"].notna())
    for column in "x", "n", "message", "age":
        np.testing.assert_allclose(aligned[f"rig/{topic}:{column}"], want[column], rtol=1e-12, atol=1e-12, err_msg=f"{topic}:{column}")
print(len(aligned))
