"""What the theorems promise for one run. Plain text."""

import numpy as np

from mvp_core import MVP
from mvp_core._support.arrays import Floats
from mvp_core.evaluation import metrics
from mvp_core.methods import theory
from mvp_core.methods.adaptive.bound import coverage_margins
from mvp_explorer.experiments.formats import exact_percent
from mvp_explorer.experiments.run import Result

_MOST_CELLS = 1_000_000


def proved_margins(result: Result) -> Floats:
    """How far Adaptive MVP's coverage could have been from the target in each group.

    NaN where nothing is proved: in a watched or empty group, in one with exact forecasts, or where
    any coverage would pass.
    """
    setup = result.setup
    delta = result.settings.delta
    redrawn = setup.log.weights is not None
    *of_groups, overall = coverage_margins(setup.given_membership, setup.schedule, delta, redrawn)
    given = setup.given
    margins = np.full(len(given), np.nan)
    margins[given] = of_groups
    margins[0] = overall
    margins[setup.scored_membership[setup.exact].any(axis=0)] = np.nan
    return np.where(margins < max(delta, 1 - delta), margins, np.nan)


def points(margin: float) -> str:
    """Rounded up, since it is a bound."""
    return f"{np.ceil(1000 * margin) / 10:.1f}" if margin < 0.1 else f"{np.ceil(100 * margin):.0f}"


def adaptive_promise(result: Result) -> str:
    margins = proved_margins(result)
    target = exact_percent(result.target)
    if result.setup.exact.any():
        return (
            "Adaptive MVP’s theorem holds for the forecasts that are not exact. With the exact "
            f"ones, it bounds only how far the coverage can fall below {target}."
        )
    if np.isnan(margins[0]):
        why = "few rounds, or such late outcomes" if result.setup.timing.delayed else "few rounds"
        return f"With so {why}, Adaptive MVP’s theorem says nothing yet."
    text = (
        f"Whatever the outcomes had been, Adaptive MVP’s coverage is proved to be within "
        f"{points(margins[0])} points of {target}"
    )
    protected = [group.protected for group in result.setup.groups] & (result.group_sizes > 0)
    groups = margins[1:][protected[1:]]
    if not len(groups):
        return f"{text}."
    if (small := np.isnan(groups).sum()) == len(groups):
        return f"{text} overall. The groups are too small for a bound of their own."
    which = "every protected group" if not small else f"{len(groups) - small:,} of the groups"
    rest = " The others are too small for a bound." if small else ""
    return f"{text} overall, and within {points(np.nanmax(groups))} in {which}.{rest}"


def mvp_promise(result: Result, name: str) -> str:
    """The figure that the paper's theorem bounds, and for MVP the bound with what it is worth."""
    settings = result.settings
    setup = result.setup
    cells = setup.given_membership.shape[1] * settings.m
    if cells > _MOST_CELLS:
        return ""
    given = setup.given_membership[result.setup.scored]
    tallies = metrics.cell_tallies(result.runs[name].scored, given, settings.m)
    worst = metrics.multivalidity(tallies, settings.delta)
    text = f"The largest |V|/f(n) over protected groups and m buckets is {worst:.2f}."
    method = result.setup.method(name, settings) if name == "mvp" else None
    if not isinstance(method, MVP) or not settings.normalize or method.eta >= theory.ETA_LIMIT:
        return text
    bound = theory.multivalidity_bound(cells, cells, method.eta)
    largest = given.sum(axis=0).max()
    hopeless = result.target * largest / theory.normalizer(largest)
    if bound < hopeless:
        return f"{text} Theorem 3.1 bounds its expectation by {bound:,.0f}, for smooth scores."
    return (
        f"{text} Theorem 3.1 allows {bound:,.0f}, and always missing would score {hopeless:.1f}: "
        "it gives a rate, and says nothing at this length."
    )
