"""A small forecast log, and ways to run it."""

import numpy as np
import pandas as pd

from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings


def forecast_log(rows=400):
    rng = np.random.default_rng(0)
    region = rng.choice(["NA", "Zürich", "007"], rows)
    predicted = rng.uniform(900, 1500, rows).round(2)
    noise = rng.normal(size=rows) * np.where(region == "Zürich", 90, 20)
    return pd.DataFrame(
        {
            "date": pd.date_range("2021-01-01", periods=rows),
            "region": region,
            "actual": (predicted + noise).round(2),
            "predicted": predicted,
        }
    )


def as_csv(table, encoding="utf-8", **options):
    return table.to_csv(index=False, **options).encode(encoding)


def result_of(content, name="log.csv", **options):
    context = Context()
    data = Upload(files=(context.add_file(name, content),), **options)
    return run(Settings(data=data), context)
