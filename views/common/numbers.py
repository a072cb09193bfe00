"""How the figures of sweeps and of the comparison are written."""

from experiments.formats import amount, percent

COVERAGES = ("coverage", "lowest_group", "lowest_stretch")
SHARES = (*COVERAGES, "worst_group_error", "unbounded_share")


def figure_text(metric: str, value: float) -> str:
    if metric in SHARES:
        return percent(value, 1)
    return f"{value:.3f}" if metric == "calibration_error" and value == value else amount(value)


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
