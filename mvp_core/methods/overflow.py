"""Keeps MVP's decisions right when η·V is too large for sinh. They depend only on ratios.

A pressure is a pair (mantissa, exponent) that stands for mantissa · e^exponent.
"""

import math

from mvp_core._support.arrays import Ints
from mvp_core._support.compiled import kernel, round_kernel
from mvp_core.methods.ledger import Ledger, scaled_error

Pressure = tuple[float, float]

CANCELLED = 1e-6  # a sum this small beside its terms is recomputed with care
# Past the first exponent a weight can swallow its neighbours in a sum; past the second, overflow.
_LARGE = 20.0
_HUGE = 650.0


@round_kernel
def twice_sinh(ledger: Ledger, x: float) -> float:
    """NaN where it would overflow. Notes in the ledger when sums will need care."""
    if abs(x) < 0.125:  # the usual case; here the series is exact to rounding, and much faster
        y = x * x
        return 2 * x * (1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880)))))
    if abs(x) > _LARGE:
        ledger.any_large[0] = 1
    return 2 * math.sinh(x) if abs(x) <= _HUGE else math.nan


@kernel(_nrt=False, error_model="numpy")
def careful_pressure(ledger: Ledger, active: Ints, bucket: int) -> Pressure:
    ceiling = math.inf
    while True:
        top = 0.0
        leading = 0.0
        total = 0.0
        for summing in (False, True):
            for level in range(len(ledger.cell_of)):
                for group in active:
                    x, shrink = scaled_error(ledger, level, group, ledger.cell_of[level, bucket])
                    if x == 0 or abs(x) >= ceiling:
                        continue
                    if not summing:
                        top = max(top, abs(x))
                        continue
                    size = -math.expm1(-2 * abs(x)) * math.exp(abs(x) - top)
                    term = math.copysign(ledger.level_weights[level] * shrink * size, x)
                    if abs(x) == top:
                        leading += term
                    else:
                        total += term
        if leading != 0 or top == 0:
            return leading + total, top
        ceiling = top  # the largest terms cancel exactly, so the smaller ones decide


@round_kernel
def same_sign(first: Pressure, second: Pressure) -> bool:
    """Compared, not multiplied: the product of two tiny pressures underflows."""
    a, _ = first
    b, _ = second
    return (a > 0 and b > 0) or (a < 0 and b < 0)


@round_kernel
def chance_of_low(below: Pressure, above: Pressure) -> float:
    """|above| / (|above| + |below|), with 0/0 taken as 1."""
    low, low_exponent = below
    high, high_exponent = above
    if low == 0 or high == 0:
        return 1.0 if low == 0 else 0.0
    shift = low_exponent - high_exponent
    if shift:
        return 1 / (1 + math.exp(math.log(abs(low)) - math.log(abs(high)) + shift))
    return 1 / (1 + abs(low / high))
