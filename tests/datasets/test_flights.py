import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.flights import Flights

from mvp_explorer.data.source import Context
from mvp_explorer.datasets import flights
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings


def test_the_standard_method_lets_long_flights_down_and_mvp_does_not():
    result = run(Settings(data=Flights()))
    long = [group.name for group in result.setup.groups].index("long flights")
    split, mvp = result.summaries["split"], result.summaries["mvp"]
    assert split.group_coverage[long] == pytest.approx(0.8, abs=0.01)
    assert mvp.group_coverage[long] == pytest.approx(0.9, abs=0.02)
    assert split.mean_width == pytest.approx(54, abs=1.5) and result.setup.stream.unit == "minutes"
    assert result.setup.stream.features["month"].value_counts().min() > 1400


def test_a_flight_is_known_when_it_lands():
    stream = Flights(flights="all").load(Context())
    made, known, _ = stream.timing.clock
    assert len(stream) == 327_346 and (np.diff(made) >= 0).all()
    assert np.abs(known - made - stream.sets.outcomes).max() <= 0.5
    # A wrong time zone would put a route's time on the ground an hour off.
    raw = pd.read_csv(flights._file() / "flights.csv.zip", usecols=["distance", "air_time"])
    took = pd.Series(stream.sets.outcomes).groupby(stream.features["miles"]).mean()
    assert (took - raw.groupby("distance")["air_time"].mean()).dropna().between(5, 65).all()
