"""Prices and scores use one column. They are not assumed while others could be the real subject."""

import numpy as np

from mvp_explorer.data.upload.detect import classes, names
from mvp_explorer.data.upload.detect.questions import Choice, Unclear, quoted
from mvp_explorer.data.upload.detect.sample import EARLY_ROWS, Sample, moves_gradually
from mvp_explorer.data.upload.detect.unnamed import look_alikes
from mvp_explorer.data.upload.roles import Roles

# These come with a price, and follow it without forecasting it.
_OF_A_QUOTE = r"open\w*|high|low|max|min|bid|ask|mid|vwap|avg|average|[se]?ma|eröffnung|hoch|tief"


def if_it_accounts_for_all(sample: Sample, roles: Roles) -> Roles:
    """Returns these roles, or else raises the question with the other readings first."""
    column = roles.price or roles.column("score")
    if roles.score and set(sample.present(column)) == {0, 1}:
        raise Unclear(
            f"“{column}” holds only 0 and 1, so it looks like a model's decision and not a score. "
            "Sets of classes need probabilities: add a column with the chance of one class."
        )
    forecasts = [name for name in look_alikes(sample, column) if _forecasts(sample, name, column)]
    choices = [Choice(Roles(actual=column, predicted=name, date=sample.date)) for name in forecasts]
    choices = choices[:4] + classes.likely_readings(sample)
    if not choices:
        return roles
    others = [name for c in choices for name in (c.roles.predicted, c.roles.label, *c.roles.inputs)]
    unused = [name for name in dict.fromkeys(others) if name and name != column]
    if not roles.price or (sample.present(column) > 0).all():
        choices.append(Choice(roles))
    holding = "prices" if roles.price else "nonconformity scores"
    raise Unclear(
        f"“{column}” could hold {holding}, but that leaves out {quoted(unused)}, which may be "
        "forecasts, probabilities or outcomes. How should the table be read?",
        choices,
        assumed=roles,
        assumed_until=2,
    )


def _forecasts(sample: Sample, name: str, column: str) -> bool:
    """Two tickers drift apart for good, where a forecast keeps coming back to its outcome."""
    if names.says(name, names.FORECAST, names.MODEL):
        return True
    if names.says(name, _OF_A_QUOTE, names.SCORE, *names.PRICES[:3]) or sample.copies(column, name):
        return False
    gaps = np.subtract(*sample.paired(column, name, rows=EARLY_ROWS))
    on_both_sides = 0.1 < (gaps > 0).mean() < 0.9
    return on_both_sides and sample.has_skill(column, name) and not moves_gradually(gaps)
