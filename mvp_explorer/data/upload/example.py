"""A made-up forecast log, to show what a file can look like."""

import numpy as np
import pandas as pd

NAME = "sample-deliveries.csv"


def sample_file() -> bytes:
    """Delivery times whose forecasts are poorer on the islands and for freight."""
    rng = np.random.default_rng(0)
    rows = 6000
    area = rng.choice(["City", "Suburbs", "Countryside", "Islands"], rows, p=[0.4, 0.3, 0.2, 0.1])
    service = rng.choice(["Parcel", "Freight"], rows, p=[0.75, 0.25])
    predicted = 40 + 25 * (area == "Islands") + 15 * (service == "Freight") + rng.normal(0, 4, rows)
    noise = 3 + 5 * (area == "Islands") + 2.5 * (service == "Freight")
    actual = predicted + noise * rng.normal(size=rows)
    actual[-5:] = np.nan
    table = {
        "date": pd.date_range("2023-01-01", periods=rows // 6).repeat(6),
        "area": area,
        "service": service,
        "predicted hours": predicted.round(2),
        "actual hours": actual.round(2),
    }
    return pd.DataFrame(table).to_csv(index=False, lineterminator="\n").encode()
