"""How figures are written in charts and tables."""

from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.formats import amount, percent

COVERAGES = ("coverage", "lowest_group", "lowest_stretch")
SHARES = (*COVERAGES, "worst_group_error", "unbounded_share")


def figure_text(metric: str, value: float) -> str:
    if metric in SHARES:
        return percent(value, 1)
    return f"{value:.3f}" if metric == "calibration_error" and value == value else amount(value)


def unbounded_aside(share: float) -> str:
    """What follows a mean width in a chart, since that mean leaves the unbounded sets out."""
    return f", {percent(share)} ∞" if unbounded_worth_showing(share) else ""
