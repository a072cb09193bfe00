"""From daily prices to the paper's volatility stream."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import every_kth, group_where
from mvp_core.scores.sets import Intervals
from mvp_core.scores.unit_interval import Ratio
from mvp_explorer.data.download.disk_cache import cached_table
from mvp_explorer.data.models.garch import move_size, variance_forecasts
from mvp_explorer.data.source import Context, IntervalSource, Seed
from mvp_explorer.data.stream import Stream, calendar

MIN_ROUNDS = 50
DIVISORS = range(1, 21)
YESTERDAY = "yesterday's volatility"
_PERIODS = {  # by the usual gap between prices: its least and its greatest length
    "minute": ("1min", "1min"),
    "hour": ("1h", "1h"),
    "day": ("23h", "4D"),
    "week": ("6D", "8D"),
    "month": ("28D", "33D"),
    "quarter": ("89D", "93D"),
}

WINDOW = 250
REFIT = 125

Window = Annotated[
    int, Field(title="GARCH window, days", description="The paper uses 100.", ge=50, le=2000)
]
Refit = Annotated[
    int,
    Field(
        title="Refit every … days",
        description="The paper refits daily, which takes minutes the first time.",
        ge=1,
        le=500,
    ),
]
Score = Annotated[
    Literal["relative", "absolute"],
    Field(
        title="Score",
        description="Relative is |v − σ|/σ, from the paper's text. Absolute is |v − σ|, from the "
        "authors' notebook.",
    ),
]
GroupNoise = Annotated[
    bool,
    Field(
        title="Add the paper's group noise",
        description="For each k from 1 to 20, every k-th day gets one more draw of noise.",
    ),
]


class Volatility(IntervalSource):
    """The options shared by all sources of prices."""

    window: Window = WINDOW
    refit: Refit = REFIT
    volatility_score: Score = "relative"
    group_noise: GroupNoise = False
    seed: Seed = 0

    @property
    def redraws(self) -> bool:
        return self.group_noise

    def seconds_to_load(self) -> float:
        return 100 / self.refit

    def hidden_options(self) -> set[str]:
        return set() if self.group_noise else {"seed"}

    def volatility_stream(
        self, prices: pd.Series, title: str, credit: str, context: Context
    ) -> Stream:
        """`prices` runs from the oldest day to the newest. Private ones stay off the disk."""
        period = _period(prices.index)
        if len(prices) < self.window + MIN_ROUNDS + 1:
            raise InputError(
                f"The history is too short: {len(prices):,} {period}s, where a GARCH window of "
                f"{self.window:,} needs {self.window + MIN_ROUNDS + 1:,}. Give a longer history, "
                "or shorten the window (--window)."
            )
        if len(prices) < self.window + MIN_ROUNDS + 1 + self._late:
            raise InputError(
                f"A horizon of {self.horizon:,} is too long for {len(prices):,} prices. Shorten it."
            )
        values = prices.to_numpy(dtype=np.float64)
        returns = 100 * np.diff(values) / values[:-1]
        size = min(move_size(returns[: self.window]), 1.0)
        # Rounded, because the fit would magnify the last bits in which cents and dollars differ.
        returns = size * (returns / size).round(8)
        if self.group_noise:
            rounds = np.arange(len(returns)) - self.window + 1
            draws = sum(rounds % k == 0 for k in DIVISORS)
            noise = np.random.default_rng(self.seed).normal(size=len(returns))
            returns = returns + returns.std() * np.sqrt(draws) * noise
        forecasts, notes = self._variances(returns, context)
        first = self.window + self._late
        days = prices.index[first + 1 :]
        dated = isinstance(days, pd.DatetimeIndex)
        features = calendar(days) if dated else pd.DataFrame()
        latest = YESTERDAY if period == "day" else f"last {period}'s volatility"
        features[latest] = returns[self.window - 1 : -1 - self._late] ** 2
        features["forecast volatility"] = forecasts
        spread = forecasts if self.volatility_score == "relative" else 1.0
        pace = f"every {period}" if self.refit == 1 else f"every {self.refit} {period}s"
        span = "daily" if period == "day" else f"one-{period}"
        added = f" Simulated noise is added to every k-th {period}." if self.group_noise else ""
        return Stream(
            title=title,
            source=f"{credit} The outcome is the squared {span} return, forecast by "
            f"GARCH(1,1) on {self.window} past {period}s, refitted {pace}.{added}",
            sets=Intervals(returns[first:] ** 2, forecasts, forecasts, spread, floor=0),
            features=features,
            unit="% return",
            groups=self._groups(dated, period, latest, size),
            scale=Ratio(1 if self.volatility_score == "relative" else size**2),
            notes=notes,
            returns=returns[first:],
            noun=f"{period}s",
            identity=pd.DataFrame({"date" if dated else "row": days}),
        )

    @property
    def _late(self) -> int:
        """Under a horizon, the forecast and “yesterday” go by the last day that is known."""
        return max((self.horizon or 1) - 1, 0)

    def _variances(self, returns: Floats, context: Context) -> tuple[Floats, tuple[str, ...]]:
        def fit() -> pd.DataFrame:
            fits: list[bool] = []
            forecasts = variance_forecasts(
                returns, self.window, self.refit, context.progress, self._late, fits.append
            )
            converged = np.repeat(fits, self.refit)[: len(forecasts)]
            return pd.DataFrame({"variance": forecasts, "converged": converged})

        key = returns.tobytes() + f"{self.window} {self.refit} {self._late} converged".encode()
        if self.private and key not in context.tables:
            context.tables[key] = fit()
        table = context.tables[key] if self.private else cached_table("garch", key, fit)
        fits = table["converged"].iloc[:: self.refit]
        note = (
            f"{(~fits).sum():,} of {len(fits):,} GARCH fits did not converge. They are used all "
            "the same, so their forecasts may be poor."
        )
        return table["variance"].to_numpy(copy=True), () if fits.all() else (note,)

    def _groups(self, dated: bool, period: str, latest: str, size: float) -> tuple[Group, ...]:
        if self.group_noise:
            return tuple(every_kth(k, period) for k in DIVISORS[1:])
        calm = 0.5 * size
        wild = 2 * size
        moves = (
            group_where(latest, "≤", calm**2, f"after a calm {period} (≤ {calm:g}%)"),
            group_where(latest, ">", wild**2, f"after a wild {period} (> {wild:g}%)"),
        )
        weekdays = (group_where("weekday", "is", day, f"{day}s") for day in ("Monday", "Friday"))
        return (*moves, *weekdays) if dated else moves


def _period(times: pd.Index) -> str:
    """What to call the time from one price to the next."""
    if not isinstance(times, pd.DatetimeIndex) or len(times) < 2:
        return "day"
    gap = times.to_series().diff().median()
    fits = (
        n for n, (low, high) in _PERIODS.items() if pd.Timedelta(low) <= gap <= pd.Timedelta(high)
    )
    return next(fits, "period")
