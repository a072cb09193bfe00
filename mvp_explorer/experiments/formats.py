"""How methods are named and numbers written, everywhere."""

import math

from mvp_explorer.plugins.methods import METHODS

GIVEN = "given"  # a file's own intervals, scored beside the methods


def label(method: str) -> str:
    return "Your intervals" if method == GIVEN else METHODS[method].label


def one_of_several(seeds: int, summary: str = "median") -> str:
    """What Explore says of a run that was opened from a figure over seeds."""
    return (
        f"This is one run, with one seed. You came from the {summary} of {seeds:,} seeds, so the "
        "figures can differ."
    )


def percent(share: float, digits: int = 0) -> str:
    """Never rounds to 0% or 100% what is not."""
    if math.isnan(share):
        return "–"
    share = float(share)  # NumPy's own numbers round ten times slower
    while 0 < share < 1 and round(100 * share, digits) in (0, 100) and digits < 4:
        digits += 1
    return f"{share:.{digits}%}"


def exact_percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def amount(width: float) -> str:
    if not math.isfinite(width):
        return "unbounded" if width > 0 else "–"
    if abs(width) < 1e-300:  # a bound that lies on the prediction
        return "0"
    return f"{width:,.0f}" if 1000 <= abs(width) < 1e12 else f"{width:.3g}"


def knob_text(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
