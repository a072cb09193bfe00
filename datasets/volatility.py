"""From daily prices to the paper's volatility stream."""

from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from datasets.disk_cache import cached_table
from datasets.garch import variance_forecasts
from datasets.source import Context, Seed, Source
from datasets.stream import Stream, calendar
from mvp_core.arrays import Floats
from mvp_core.groups import Group, every_kth, group_where
from mvp_core.scales import Ratio
from mvp_core.sets import Intervals

MIN_ROUNDS = 50
DIVISORS = range(1, 21)
YESTERDAY = "yesterday's volatility"

WINDOW, REFIT = 250, 125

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


class Volatility(Source):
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
        self, prices: pd.Series, title: str, credit: str, context: Context, private: bool = False
    ) -> Stream:
        """`prices` runs from the oldest day to the newest. Private ones stay off the disk."""
        if len(prices) < self.window + MIN_ROUNDS + 1:
            raise ValueError(
                f"The history is too short: {len(prices):,} days, where a GARCH window of "
                f"{self.window:,} needs {self.window + MIN_ROUNDS + 1:,}. Give a longer history, "
                "or shorten the window (--window)."
            )
        if len(prices) < self.window + MIN_ROUNDS + 1 + self._late:
            raise ValueError(
                f"A horizon of {self.horizon:,} is too long for {len(prices):,} prices. Shorten it."
            )
        values = prices.to_numpy(dtype=np.float64)
        # Rounded, because the fit would magnify the last bits in which cents and dollars differ.
        returns = (100 * np.diff(values) / values[:-1]).round(8)
        if self.group_noise:
            rounds = np.arange(len(returns)) - self.window + 1
            draws = sum(rounds % k == 0 for k in DIVISORS)
            noise = np.random.default_rng(self.seed).normal(size=len(returns))
            returns = returns + returns.std() * np.sqrt(draws) * noise
        forecasts = self._variances(returns, context, private)
        first = self.window + self._late
        days = prices.index[first + 1 :]
        dated = isinstance(days, pd.DatetimeIndex)
        known = calendar(days) if dated else pd.DataFrame()
        known[YESTERDAY] = returns[self.window - 1 : -1 - self._late] ** 2
        known["forecast volatility"] = forecasts
        spread = forecasts if self.volatility_score == "relative" else 1.0
        pace = "daily" if self.refit == 1 else f"every {self.refit} days"
        added = " Simulated noise is added to every k-th day." if self.group_noise else ""
        return Stream(
            title=title,
            source=f"{credit} The outcome is the squared daily return, forecast by GARCH(1,1) on "
            f"{self.window} past days, refitted {pace}.{added}",
            sets=Intervals(returns[first:] ** 2, forecasts, forecasts, spread, floor=0),
            known=known,
            unit="%², squared return",
            groups=self._groups(dated),
            scale=Ratio(1),
            returns=returns[first:],
            noun="days",
            identity=pd.DataFrame({"date" if dated else "row": days}),
        )

    @property
    def _late(self) -> int:
        """Under a horizon, the forecast and “yesterday” go by the last day that is known."""
        return max((self.horizon or 1) - 1, 0)

    def _variances(self, returns: Floats, context: Context, private: bool) -> Floats:
        def fit() -> pd.DataFrame:
            forecasts = variance_forecasts(
                returns, self.window, self.refit, context.progress, self._late
            )
            return pd.DataFrame({"variance": forecasts})

        key = returns.tobytes() + f"{self.window} {self.refit} {self._late}".encode()
        if not private:
            return cached_table("garch", key, fit)["variance"].to_numpy(copy=True)
        if key not in context.tables:
            context.tables[key] = fit()
        return context.tables[key]["variance"].to_numpy(copy=True)

    def _groups(self, dated: bool) -> tuple[Group, ...]:
        if self.group_noise:
            return tuple(every_kth(k, "day") for k in DIVISORS[1:])
        moves = (
            group_where(YESTERDAY, "≤", 0.25, "after a calm day (≤ 0.5%)"),
            group_where(YESTERDAY, ">", 4.0, "after a wild day (> 2%)"),
        )
        weekdays = (group_where("weekday", "is", day, f"{day}s") for day in ("Monday", "Friday"))
        return (*moves, *weekdays) if dated else moves
