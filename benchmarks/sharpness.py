"""`Calibrator`'s interval score on real problems, against the best of twelve peers on each."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import Measurements
from mvp_core import Calibrator

_DELTA = 0.1
_LEAST_GROUP = 200  # rows


def scores_on(folder: Path, scale: Any = "auto") -> pd.DataFrame:
    """A row for each problem that the folder's index lists."""
    problems = json.loads((folder / "index.json").read_text("utf-8"))
    peers = json.loads((folder / "peers.json").read_text("utf-8"))
    table = {}
    for name, problem in problems.items():
        figures = _figures(pd.read_csv(folder / f"{name}.csv.gz"), problem, scale)
        best = peers[name]["best"]
        ratio = figures["score"] / peers[name]["peers"][best]["winkler"]
        table[name] = {**figures, "ratio": ratio, "peer": best, "kind": problem["kind"]}
    return pd.DataFrame(table).T.infer_objects()


def _figures(log: pd.DataFrame, problem: dict[str, Any], scale: Any) -> dict[str, float]:
    is_panel = problem["kind"] == "panel"
    if not is_panel:
        log["series"] = 0
    if scale != "auto" and is_panel:
        scale = "series"
    times = ("date", "made") if "date" in log else ()
    history = log[: problem["warm_up"]]
    scored = log[problem["warm_up"] :]
    calibrator = Calibrator(_DELTA, problem["groups"], "series", scale=scale)
    sets = calibrator.fit(history, "predicted", "actual", *times).replay(
        scored, "predicted", "actual", *times
    )
    distance = (scored["actual"] - scored["actual"].clip(sets["lower"], sets["upper"])).abs()
    score = sets["upper"] - sets["lower"] + 2 / _DELTA * distance
    if is_panel:  # so that every series counts alike
        errors = (history["actual"] - history["predicted"]).abs()
        score /= scored["series"].map(errors.groupby(history["series"]).mean())
    groups = calibrator.report().iloc[1:].query(f"n >= {_LEAST_GROUP}")
    ranks = scored.groupby("series")["predicted"].rank(method="first", pct=True)
    return {
        "score": score.mean(),
        "coverage": (distance == 0).mean(),
        "worst_group": (groups["coverage"] - (1 - _DELTA)).abs().max(),
        "lowest_fifth": (distance == 0).groupby(np.ceil(5 * ranks)).mean().min(),
    }


def rows() -> Measurements:
    folder = Path(os.environ.get("MVP_SHARED", "../shared")) / "data/problems"
    learned = scores_on(folder)
    plain = scores_on(folder, "shared")
    yield "Problem", "Best peer", "Interval score", "Without the model", "Coverage", "Worst group"
    for name, row in learned.iterrows():
        ratios = f"{row.ratio:.3f}", f"{plain['ratio'][name]:.3f}"
        yield str(name), row.peer, *ratios, f"{row.coverage:.1%}", f"{100 * row.worst_group:.1f}"
    means = [f"{np.exp(np.log(table['ratio']).mean()):.3f}" for table in (learned, plain)]
    yield "Geometric mean", "", *means, "", ""
    for name, table in (("with", learned), ("without", plain)):
        lowest = f"{table['lowest_fifth'].min():.1%}"
        yield f"Lowest coverage of a fifth of the predictions by size, {name} the model", lowest
