import numpy as np
import pandas as pd


def sales(days=300, seed=0):
    """Six shops of unlike size. Online sales are three times as hard to forecast."""
    rng = np.random.default_rng(seed)
    keys = [pd.date_range("2023-01-01", periods=days), range(6)]
    log = pd.MultiIndex.from_product(keys, names=["date", "shop"]).to_frame(index=False)
    log["channel"] = rng.choice(["store", "online"], len(log), p=[0.7, 0.3])
    log["forecast"] = 10.0 * 3**log.shop * rng.uniform(0.9, 1.1, len(log))
    noise = np.where(log.channel == "online", 0.15, 0.05) * rng.normal(size=len(log))
    return log.assign(sales=log.forecast * (1 + noise))


def play_days(calibrator, log):
    days = []
    for _, today in log.groupby("date"):
        days.append(calibrator.predict(today, today["forecast"]))
        calibrator.update(days[-1], today["sales"])
    return pd.concat(days)[["lower", "upper"]]
