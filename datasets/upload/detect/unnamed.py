"""Tables whose names point to no forecast: scores, features and a target, or a question."""

from itertools import combinations

import numpy as np

from datasets.upload.detect import names
from datasets.upload.detect.evidence import EARLY_ROWS, Evidence, wanders
from datasets.upload.detect.prices import which_ticker
from datasets.upload.detect.questions import Choice, Unclear, listed
from datasets.upload.roles import Roles

_WELL_EXPLAINED = 0.3
_MOST_COMPARED = 40


def guess_unnamed(evidence: Evidence, target: str | None) -> Roles:
    measures = evidence.measures
    if not measures:
        raise Unclear(
            "No column holds numbers that could be outcomes, scores, prices or probabilities. "
            f"The columns are {listed(evidence.table.columns, most=30)}."
        )
    if target:
        return _for_target(evidence, target)
    if len(measures) == 1:
        return _one_column(evidence, measures[0])
    if tickers := _tickers(evidence):
        raise which_ticker(evidence, tickers)
    if len(measures) == 2 and _are_a_pair(evidence, *measures):
        return _pair(evidence, *measures)
    last = measures[-1]
    if len(measures) > 2 and _is_a_target(evidence, last):
        return _features(evidence, last)
    raise _what_is_what(evidence)


def look_alikes(evidence: Evidence, target: str) -> list[str]:
    """The columns that could be someone's forecast of `target`, the closest first."""
    others = [
        name
        for name in evidence.measures[-_MOST_COMPARED:]
        if name != target and not names.says(name, names.FEATURE, names.EARLIER, names.ERROR)
    ]
    near = [name for name in others if evidence.follows(target, name)]
    return sorted(near, key=lambda name: evidence.gap(target, name))


def no_forecast(evidence: Evidence, actual: str) -> Unclear:
    alike = look_alikes(evidence, actual)
    others = [name for name in evidence.measures if name != actual]
    tried = alike or [name for name in others if not evidence.far_apart(actual, name)]
    choices = [Choice(_predictions(evidence, actual, name)) for name in tried[:4]]
    question = (
        f"Is {listed(alike, 'or')} a forecast of “{actual}”, or should a model be fitted?"
        if alike
        else f"No column looks like a forecast of “{actual}”. Name yours (--predicted), or have "
        "a model fitted on the other columns."
    )
    fitted = _features(evidence, actual)
    assumed = choices[0].roles if len(others) == len(choices) == 1 else fitted
    return Unclear(question, [*choices, Choice(fitted)], assumed if others else None)


def _for_target(evidence: Evidence, target: str) -> Roles:
    """“target” or “y” beside features asks for a model. “actual” promises a forecast."""
    others = [name for name in evidence.measures if name != target]
    alike = look_alikes(evidence, target)
    has_features = names.says(target, "target") and len(alike) < len(others)
    if not others or names.says(target, names.OUTCOME) or (alike and not has_features):
        raise no_forecast(evidence, target)
    return _features(evidence, target)


def _is_a_target(evidence: Evidence, last: str) -> bool:
    """Data for regression ends in its target, but so many other tables end in anything at all."""
    inputs = evidence.measures[:-1]
    if look_alikes(evidence, last) or evidence.date:
        return False
    numbered = all(names.is_unnamed(name) or names.says(name, names.FEATURE) for name in inputs)
    return numbered and evidence.explained(last, inputs) > _WELL_EXPLAINED


def _one_column(evidence: Evidence, name: str) -> Roles:
    scores = Roles(layout="scores", score=name, date=evidence.date)
    values = evidence.present(name)
    if names.says(name, names.ERROR) or not len(values):
        return scores
    named = names.says(name, "sales|demand|load", *names.PRICES)
    if not named and evidence.date is None:
        return scores
    prices = [Roles(layout="prices", price=name, date=evidence.date)] * bool(values.min() > 0)
    fitted = [_features(evidence, name)] * (not evidence.could_be_prices(name))
    raise Unclear(
        f"“{name}” is the only column of values, and there is no forecast beside it. Does it "
        f"hold {'prices or ' * len(prices)}scores (the sizes of a model's errors)? If it holds "
        "outcomes, add a column with your forecasts.",
        [*map(Choice, [*prices, scores, *fitted])],
        None if named or evidence.could_be_prices(name) else scores,
    )


def _tickers(evidence: Evidence) -> list[str]:
    """Prices drift apart for good, where a forecast keeps coming back to its outcome."""
    found = list(filter(evidence.could_be_prices, evidence.measures)) if evidence.date else []
    if len(found) < max(2, 0.6 * len(evidence.measures)):
        return []
    gaps = [np.subtract(*evidence.paired(found[0], name, rows=EARLY_ROWS)) for name in found[1:]]
    return found if np.mean([wanders(gap) for gap in gaps]) > 0.6 else []


def _are_a_pair(evidence: Evidence, first: str, second: str) -> bool:
    one, other = evidence.paired(first, second)
    both_sides = (one > other).any() and (one < other).any()
    is_price = any(names.says(name, "open|bid|ask", *names.PRICES) for name in (first, second))
    errors = np.subtract(*evidence.paired(first, second, rows=EARLY_ROWS))
    # The gap between two prices or levels lingers, far more than a forecast's error does.
    is_fresh = len(errors) > 2 and np.diff(errors).var() > errors.var()
    return both_sides and is_fresh and not is_price and evidence.follows(first, second)


def _pair(evidence: Evidence, first: str, second: str) -> Roles:
    """The outcome is taken to come first, unless the second column looks more like one."""
    one, other = evidence.paired(first, second, rows=EARLY_ROWS)
    is_count = (one % 1).any() and not (other % 1).any()
    blanks = [evidence.table.labels(name).isna().sum() for name in (first, second)]
    is_rougher = one.std() < 0.85 * other.std()
    roles = _predictions(evidence, first, second)
    if names.says(first, names.QUANTITY) and not names.says(second, names.QUANTITY):
        return roles
    if is_count or is_rougher or blanks[0] < blanks[1] or names.says(second, names.QUANTITY):
        raise Unclear(
            f"“{first}” and “{second}” look like an outcome and its forecast. Which is which?",
            [Choice(_predictions(evidence, second, first)), Choice(roles)],
            roles,
        )
    return roles


def _what_is_what(evidence: Evidence) -> Unclear:
    measures = evidence.measures[-_MOST_COMPARED:]
    assumed = _features(evidence, measures[-1])
    if len(measures) == 2:
        assumed = _predictions(evidence, *measures)
    prices = list(filter(evidence.could_be_prices, measures)) if evidence.date else []
    if all(map(names.is_unnamed, evidence.table.columns)):
        return Unclear(
            "The file has no header, so it is unclear which column is what. Add a header row, or "
            f"name the columns by their place, as in --actual '{measures[0]}' --predicted "
            f"'{measures[1]}'.",
            [Choice(Roles(layout="prices", price=name, date=evidence.date)) for name in prices]
            or [Choice(assumed)],
            None if prices else assumed,
        )
    hinted = [name for name in measures if names.says(name, "next", names.QUANTITY)]
    found = [(name, other) for name in hinted for other in look_alikes(evidence, name)[:1]]
    varied = [name for name in measures if len(set(evidence.present(name))) > 20]
    found = found or [pair for pair in combinations(varied, 2) if evidence.has_skill(*pair)]
    if not found and len(measures) == 2 and evidence.follows(*measures):
        found = [(measures[0], measures[1]), (measures[1], measures[0])]
    # A model for one of several outcomes would learn from the others before they are known.
    targets = [] if found and len(hinted) > 1 else hinted[:2] or measures[-1:]
    priced = [Roles(layout="prices", price=n, date=evidence.date) for n in prices * (not hinted)]
    return Unclear(
        "No column is named as an outcome or a forecast. Which is the outcome (--actual), and "
        "which its forecast (--predicted)?"
        + " With no forecast, a model can be fitted (--target)."
        * bool(targets),
        [Choice(_predictions(evidence, *pair)) for pair in found[:4]]
        + [Choice(_features(evidence, name)) for name in targets]
        + [*map(Choice, priced)],
        assumed,
    )


def _predictions(evidence: Evidence, actual: str, predicted: str) -> Roles:
    return Roles(actual=actual, predicted=predicted, date=evidence.date)


def _features(evidence: Evidence, target: str) -> Roles:
    return Roles(layout="features", target=target, date=evidence.date)
