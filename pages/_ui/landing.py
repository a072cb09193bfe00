"""What a visitor sees first. `Settings()` keeps its own data, which links and commands rely on."""

from datasets.builtin.flights import Flights
from experiments.settings import Settings

LANDING = Settings().with_data(Flights())

# The data sets that are one click away, each with its name and what it shows.
FEATURED = {
    "flights": ("Flights", "long trips are harder to time"),
    "regression": ("Regression", "one group is much noisier"),
    "stock": ("Stocks", "calm years, then a crisis"),
    "sorted": ("Sorted scores", "the worst possible order"),
    "upload": ("Your own data", "a table of forecasts"),
}
