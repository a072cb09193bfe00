"""Made-up tables for `IntervalRegressor`. The outcome is `x` plus normal noise of a known size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import norm

from mvp_core import IntervalRegressor


@dataclass(frozen=True)
class Case:
    X: pd.DataFrame
    noise: np.ndarray  # of standard deviation 1
    spread: np.ndarray
    groups: list[str]  # columns or conditions
    subjects: np.ndarray | None = None

    def fitted(self) -> IntervalRegressor:
        """The last quarter of the rows, or of the subjects, is held out."""
        y = self.X["x"] + self.spread * self.noise
        model = IntervalRegressor(groups=self.groups, shuffle=False)
        return model.fit(self.X, y, subjects=self.subjects)

    def coverage_by_group(self, sets: Any) -> list[float]:
        """The chance of being covered, for everyone and each group. A subject counts once."""
        lower, upper = ((sets[end] - self.X["x"]) / self.spread for end in ("lower", "upper"))
        chance = pd.Series(norm.cdf(upper) - norm.cdf(lower))
        subjects = np.arange(len(chance)) if self.subjects is None else self.subjects
        members = [np.ones(len(chance), bool)]
        for group in self.groups:
            if group in self.X:
                members += list(pd.get_dummies(self.X[group]).to_numpy().T)
            else:
                members.append(self.X.eval(group).to_numpy())
        return [chance[rows].groupby(subjects[rows]).mean().mean() for rows in members]

    def relative_width(self, sets: Any) -> float:
        """The bounded intervals' mean width, against that of the ideal ones at 90%."""
        widths = (sets["upper"] - sets["lower"]).to_numpy()
        bounded = np.isfinite(widths)
        return float(widths[bounded].mean() / (2 * norm.ppf(0.95) * self.spread[bounded].mean()))


def patients(count: int, seed: int, *, unequal: bool = False, varying: bool = False) -> Case:
    """Errors are mostly the subject's own, and twice as large in a protected fifth.

    Subjects have 20 rows. If they are `unequal`, they have 2 or 60, and the small ones have twice
    the error. If the group is `varying`, each subject has its own share of rows in it.
    """
    rng = np.random.default_rng(seed)
    sizes = rng.choice([2, 60], count, p=[0.7, 0.3]) if unequal else np.full(count, 20)
    subjects = np.repeat(np.arange(count), sizes)
    rows = len(subjects)
    shares = rng.beta(0.5, 2, count) if varying else np.arange(count) % 5 == 0
    protected = (rng.random(rows) < shares[subjects]).astype(int)
    X = pd.DataFrame({"x": rng.normal(size=rows), "protected": protected})
    noise = 0.96 * rng.normal(size=count)[subjects] + 0.28 * rng.normal(size=rows)
    spread = (1 + protected) * np.where(sizes == 2, 2, 1)[subjects]
    return Case(X, noise, spread, ["protected"], subjects)


def cities(rows: int, seed: int, *, rarest: int) -> Case:
    """100 cities with a long tail, 12 months and 4 kinds. One city has `rarest` held-out rows."""
    rng = np.random.default_rng(seed)
    shares = 1 / np.arange(5, 104)
    city = rng.choice(99, rows, p=shares / shares.sum())
    kind = rng.integers(0, 4, rows)
    X = pd.DataFrame(
        {
            "x": rng.normal(size=rows),
            "city": np.where(
                np.arange(rows) < rows - rarest, np.char.add("city ", city.astype(str)), "rare"
            ),
            "month": rng.integers(0, 12, rows),
            "kind": kind,
        }
    )
    spread = (1 + city % 3) * (1 + kind / 2)
    return Case(X, rng.normal(size=rows), spread, ["city", "month", "kind"])


def conditions(rows: int, seed: int, *, count: int = 15) -> Case:
    """Each condition holds for 30% of the rows, and the first two double the noise."""
    rng = np.random.default_rng(seed)
    columns = [f"c{number}" for number in range(count)]
    X = pd.DataFrame(rng.random((rows, count)), columns=columns).assign(x=rng.normal(size=rows))
    spread = np.where(X["c0"] < 0.3, 2, 1) * np.where(X["c1"] < 0.3, 2, 1)
    return Case(X, rng.normal(size=rows), spread, [f"{column} < 0.3" for column in columns])


def two_columns(rows: int, seed: int) -> Case:
    """The noise differs between 5 regions and between 4 channels."""
    rng = np.random.default_rng(seed)
    region = rng.integers(0, 5, rows)
    channel = rng.integers(0, 4, rows)
    X = pd.DataFrame({"x": rng.normal(size=rows), "region": region, "channel": channel})
    spread = (1 + region / 2) * (1 + channel / 2)
    return Case(X, rng.normal(size=rows), spread, ["region", "channel"])
