"""What a table's columns are compared with."""

from dataclasses import dataclass, field, replace

import numpy as np

from mvp_core._support.arrays import Floats, Ints


@dataclass(frozen=True)
class Outcomes:
    values: Floats
    forecast: Floats | None = None
    errors: list[Floats] = field(default_factory=list)  # in each form that a table may hold them
    name: str = ""
    forecast_name: str = ""

    @classmethod
    def of_forecast(
        cls, values: Floats, forecast: Floats, scores: Floats, name: str, forecast_name: str = ""
    ) -> "Outcomes":
        """The plain error is the first of the errors."""
        with np.errstate(all="ignore"):
            error = values - forecast
            signed = [error, error / values, error / forecast]
            errors = [*signed, error**2, scores, *map(np.abs, signed)]
        return cls(values, forecast, errors, name, forecast_name)

    def of_rows(self, rows: Ints | slice) -> "Outcomes":
        return replace(
            self,
            values=self.values[rows],
            forecast=None if self.forecast is None else self.forecast[rows],
            errors=[error[rows] for error in self.errors],
        )
