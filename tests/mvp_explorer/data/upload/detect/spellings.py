"""Made-up tables under the headers that libraries, agencies and people write."""

import numpy as np
import pandas as pd

ROWS = 160


def _columns():
    rng = np.random.default_rng(0)

    def noise(size=1.0):
        return rng.normal(0, size, ROWS)

    def walk():
        return 100 * np.exp(noise(0.01).cumsum())

    good = 200 + noise(30)
    actual, poor = good + noise(5), good + noise(25)
    small = noise()
    chance = rng.uniform(size=ROWS)
    happened = rng.uniform(size=ROWS) < chance
    shares = rng.dirichlet([1, 1, 1], ROWS)
    x, price = noise(), walk()
    return {
        "date": pd.date_range("2021-01-04", periods=ROWS),
        "made": pd.date_range("2021-01-03", periods=ROWS),
        "series": ["a"] * ROWS,
        "row": np.arange(ROWS),
        "shuffled": rng.permutation(ROWS * 2)[:ROWS],
        "step": np.arange(ROWS) % 4 + 1,
        "blank": [np.nan] * ROWS,
        "actual": actual,
        "twin": actual + 9 * (np.arange(ROWS) % 25 == 3),
        "lag": np.roll(actual, 1),
        "good": good,
        "poor": poor,
        "error": actual - good,
        "sd": np.abs(noise()) + 4,
        "score": np.abs(actual - good),
        **{f"lo{level}": good - half for level, half in ((80, 6.4), (90, 8.2), (95, 9.8))},
        **{f"hi{level}": good + half for level, half in ((80, 6.4), (90, 8.2), (95, 9.8))},
        "poor_lo": poor - 40,
        "poor_hi": poor + 40,
        "other": 15 + x,
        "other_forecast": 15 + x + noise(0.3),
        "small": small,
        "small_forecast": 0.2 * small + noise(0.1),
        "small_error": 0.8 * small,
        "x": x,
        "z": noise(),
        "response": 50 + 4 * x + noise(),
        "price": price,
        "unsplit": price * np.where(np.arange(ROWS) < 80, 4, 1),
        "price_forecast": np.append(price[0], price[:-1]),
        "low": price - 1,
        "high": price + 1,
        "price2": walk(),
        "volume": rng.integers(1000, 9000, ROWS),
        "happened": happened.astype(int),
        "yes": np.where(happened, "yes", "no"),
        "called": (chance > 0.5).astype(int),
        "chance": chance,
        "against": 1 - chance,
        "class": [rng.choice(3, p=row) for row in shares],
        "top": shares.argmax(axis=1),
        "top_share": shares.max(axis=1),
        **{f"share{k}": shares[:, k] for k in range(3)},
    }


COLUMNS = _columns()


def spelled(header):
    """“ds=date, y=actual” gives a column ds of dates and a column y of actuals."""
    pairs = [part.rsplit("=", 1) for part in header.split(", ")]
    return pd.DataFrame({name: COLUMNS[kind] for name, kind in pairs})
