"""Made-up logs for the search for weak groups: sound intervals, and one planted weakness."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm

from mvp_core import find_weak_groups
from mvp_core._support.arrays import Floats


@dataclass(frozen=True)
class Case:
    """In the long run every group is covered 90%, but for those that are set otherwise."""

    rows: int = 6000
    days: int = 200
    shared: float = 0.0  # the share of the error's variance that all rows of a date have in common
    lasting: float = 0.0  # that luck's correlation with the day before
    by_region: bool = False  # whether each region has luck of its own
    planted: float = 0.9  # the coverage of a tenth of the rows, which two conditions define
    short_trips: float = 0.9  # the coverage of half of the rows
    dated: bool = True  # whether the search is told the dates

    def log(self, seed: int) -> pd.DataFrame:
        """Ten columns of features, of which two drift with time, as weather and prices do."""
        rng = np.random.default_rng(seed)
        day = np.arange(self.rows) * self.days // self.rows
        region = rng.integers(4, size=self.rows)
        log = pd.DataFrame(
            {
                "region": pd.Categorical.from_codes(region, ["north", "east", "south", "west"]),
                "shop": pd.Categorical(rng.integers(30, size=self.rows).astype(str)),
                "member": rng.random(self.rows) < 0.5,
                "age": rng.integers(18, 90, self.rows),
                "miles": rng.uniform(0, 3000, self.rows),
                "income": rng.lognormal(10, 1, self.rows),
                "rating": rng.integers(1, 6, self.rows),
                "size": rng.normal(size=self.rows),
                "temperature": 15 + 8 * self._daily(rng, 0.9)[day],
                "price": 50 + 5 * self._daily(rng, 0.99)[day] + rng.normal(size=self.rows),
            }
        )
        luck = np.array([self._daily(rng, self.lasting) for _ in range(4)])
        noise = np.sqrt(self.shared) * luck[region * self.by_region, day]
        noise += np.sqrt(1 - self.shared) * rng.normal(size=self.rows)
        reach = norm.ppf(0.95)
        noise[is_planted(log)] *= reach / norm.ppf(0.5 + self.planted / 2)
        noise[log["miles"] < 1500] *= reach / norm.ppf(0.5 + self.short_trips / 2)
        forecast = rng.normal(100, 10, self.rows)
        hours = 24 * day + rng.integers(24, size=self.rows)
        return log.assign(
            date=pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, "h"),
            actual=forecast + noise,
            lower=forecast - reach,
            upper=forecast + reach,
        )

    def search(self, log: pd.DataFrame) -> pd.DataFrame:
        return find_weak_groups(
            log, "actual", "lower", "upper", date="date" if self.dated else None
        )

    def false_alarms(self, runs: int) -> float:
        return float(np.mean([len(self.search(self.log(seed))) > 0 for seed in range(runs)]))

    def power(self, runs: int) -> float:
        """The share of runs that report a group with half its rows in common with the planted."""
        found = 0
        for log in map(self.log, range(runs)):
            planted = is_planted(log)
            reported = [log.eval(condition) for condition in self.search(log)["condition"]]
            found += any((rows & planted).sum() > (rows | planted).sum() / 2 for rows in reported)
        return found / runs

    def _daily(self, rng: np.random.Generator, correlation: float) -> Floats:
        """A standard normal value for each day."""
        shocks = rng.normal(size=self.days)
        shocks[1:] *= np.sqrt(1 - correlation**2)
        return lfilter([1], [1, -correlation], shocks)


def is_planted(log: pd.DataFrame) -> pd.Series:
    return (log["region"] == "south") & (log["miles"] > 1800)


SOUND = {
    "independent rows": Case(),
    "independent rows, no dates": Case(dated=False),
    "a date's rows share their luck": Case(shared=0.5),
    "the same, on 30 dates": Case(days=30, shared=0.5),
    "luck lasts for days": Case(shared=0.5, lasting=0.8),
    "the same, on 60 dates": Case(days=60, shared=0.5, lasting=0.8),
    "the same, each region its own luck": Case(shared=0.5, lasting=0.8, by_region=True),
    "the same, and the dates are not given": Case(shared=0.5, lasting=0.8, dated=False),
    "the same, and half of the rows get 97%": Case(shared=0.5, lasting=0.8, short_trips=0.97),
    "luck lasts for weeks": Case(days=730, shared=0.5, lasting=0.95),
}
PLANTED = {
    "independent rows": Case(planted=0.78),
    "no dates": Case(planted=0.78, dated=False),
    "on 60 dates": Case(days=60, planted=0.78),
    "a date's rows share their luck": Case(shared=0.3, planted=0.78),
}
