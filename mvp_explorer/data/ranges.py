"""Where a number is worth trying, by a knob or by a sweep."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

_MOST_STOPS = 100
_MOST_FINE_DECADES = 3
_FINE = (
    *(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8),
    *(2, 2.2, 2.5, 2.8, 3, 3.3, 3.6, 4, 4.5, 5, 5.5, 6, 7, 8, 9),
)
_COARSE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_RATIO_FOR_LOGARITHM = 50


@dataclass(frozen=True)
class Range:
    """If both ends are whole numbers, so are all its values. A typed value may lie beyond it."""

    low: float
    high: float
    log: bool = False

    @classmethod
    def between(cls, low: float, high: float) -> "Range":
        """Logarithmic if it spans orders of magnitude."""
        return cls(low, high, log=low > 0 and high >= _RATIO_FOR_LOGARITHM * low)

    @cached_property
    def stops(self) -> list[float]:
        """The round values at which a knob can stand."""
        steps = self._logarithmic_steps() if self.log else self._equal_steps()
        inside = [step for step in steps if self.low < step < self.high]
        return self._distinct([self.low, *inside, self.high])

    def spaced(self, count: int, digits: int = 2) -> list[float]:
        """At most `count` values from end to end, with this many significant digits."""
        exact = (np.geomspace if self.log else np.linspace)(self.low, self.high, count)
        rounded = np.clip([float(f"{value:.{digits}g}") for value in exact], self.low, self.high)
        return self._distinct([*rounded[:-1], self.high])

    def _logarithmic_steps(self) -> list[float]:
        is_short = math.log10(self.high / self.low) < _MOST_FINE_DECADES
        powers = range(math.floor(math.log10(self.low)), math.floor(math.log10(self.high)) + 1)
        digits = _FINE if is_short else _COARSE
        return [float(f"{digit}e{power}") for power in powers for digit in digits]

    def _equal_steps(self) -> list[float]:
        least = (self.high - self.low) / _MOST_STOPS
        power = math.floor(math.log10(least))
        step = next(digit * 10.0**power for digit in (1, 2, 5, 10) if digit * 10.0**power >= least)
        multiples = range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
        return [float(f"{multiple * step:.12g}") for multiple in multiples]

    def _distinct(self, values: list[float]) -> list[float]:
        is_whole = isinstance(self.low, int) and isinstance(self.high, int)
        return sorted({round(value) if is_whole else float(value) for value in values})
