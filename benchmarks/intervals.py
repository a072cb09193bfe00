"""A million rows through `Calibrator`, beside crepes and MAPIE on the same job."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from crepes import ConformalRegressor
from mapie.regression import SplitConformalRegressor
from sklearn.base import BaseEstimator, RegressorMixin

from benchmarks.timing import Measurements, seconds
from mvp_core import MVP, AdaptiveMVP, Calibrator

_HISTORY = 10_000
_ROWS = 1_000_000
_PER_DAY = 1000
_GROUPS = ["region", "channel"]


class _Forecast(RegressorMixin, BaseEstimator):
    """The predictions are made already."""

    fitted_ = True

    def fit(self, X: Any, y: Any) -> "_Forecast":
        return self

    def predict(self, X: Any) -> Any:
        return np.asarray(X)[:, 0]


def _log() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    count = _HISTORY + _ROWS
    region = rng.integers(0, 5, count)
    channel = rng.integers(0, 3, count)
    forecast = rng.normal(100, 10, count)
    log = {
        "day": np.arange(count) // _PER_DAY,
        "region": pd.Categorical.from_codes(region, [*"ABCDE"]),
        "channel": pd.Categorical.from_codes(channel, ["shop", "web", "phone"]),
        "forecast": forecast,
        "sales": forecast + (1 + region / 2) * (1 + channel / 2) * rng.normal(size=count),
    }
    return pd.DataFrame(log)


def rows() -> Measurements:
    log = _log()
    past = log[:_HISTORY]
    later = log[_HISTORY:]

    def ours(method: Any, scale: Any = "auto", rows: int = _ROWS) -> Any:
        calibrator = Calibrator(groups=_GROUPS, method=method, scale=scale)
        calibrator.fit(past, "forecast", "sales", "day")
        return calibrator.replay(later[:rows], "forecast", "sales", "day")

    def daily() -> Any:
        calibrator = Calibrator(groups=_GROUPS).fit(past, "forecast", "sales", "day")
        days = []
        for start in range(0, _ROWS, _PER_DAY):
            today = later[start : start + _PER_DAY]
            days.append(calibrator.predict(today, "forecast"))
            calibrator.update(days[-1], today["sales"])
        return pd.concat(days)[["lower", "upper"]]

    def crepes() -> Any:
        bins = log.groupby(_GROUPS).ngroup().to_numpy()
        errors = (past["sales"] - past["forecast"]).to_numpy()
        model = ConformalRegressor().fit(errors, bins=bins[:_HISTORY])
        return model.predict_int(later["forecast"].to_numpy(), bins=bins[_HISTORY:], confidence=0.9)

    def mapie() -> Any:
        model = SplitConformalRegressor(_Forecast(), confidence_level=0.9, prefit=True)
        model.conformalize(past[["forecast"]], past["sales"])
        return model.predict_interval(later[["forecast"]])[1][:, :, 0]

    jobs: dict[str, Callable[[], Any]] = {
        "`Calibrator.replay`, a day at a time": partial(ours, AdaptiveMVP),
        "`predict` and `update` on each of 1,000 days": daily,
        '`Calibrator.replay` with `scale="shared"`': partial(ours, AdaptiveMVP, "shared"),
        "`Calibrator.replay` with MVP": partial(ours, MVP),
        "crepes, Mondrian over the 15 cells; never updated": crepes,
        "MAPIE, split conformal; no groups, never updated": mapie,
    }
    members = np.c_[np.ones(len(log), bool), pd.get_dummies(log[_GROUPS]).to_numpy()]
    errors = (log["sales"] - log["forecast"]).abs().to_numpy()
    scores = errors / (errors + np.quantile(errors[:_HISTORY], 0.9))
    bare, *times = seconds(lambda: AdaptiveMVP(9).run(scores, members), *jobs.values(), repeats=3)
    for (name, job), taken in zip(jobs.items(), times, strict=True):
        lower, upper = np.asarray(job()).T
        inside = later["sales"].between(lower, upper).to_numpy()
        worst = max(abs(inside[group].mean() - 0.9) for group in members[_HISTORY:].T)
        widths = upper - lower
        yield (
            name,
            f"{taken:.2f} s",
            f"{100 * worst:.2f} points",
            f"{widths[widths < np.inf].mean():.2f}",
        )
    for name, taken in (
        ("`Calibrator.replay`, shared scale,", times[2]),
        ("The daily loop", times[1]),
    ):
        measured = f"{taken / bare:.1f}× ({bare:.2f} s)"
        yield f"{name} against `AdaptiveMVP.run`", measured
    ratio = times[0] / times[2]
    yield "The learned scale against the shared one", f"{ratio:.1f}×"
    tenth, whole = seconds(partial(ours, None, rows=_ROWS // 10), partial(ours, None), repeats=3)
    ratio = whole / tenth
    yield "A million rows against a tenth", f"{ratio:.1f}×"
