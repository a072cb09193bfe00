"""Tables whose names point to no forecast: scores, features and a target, or a question."""

from itertools import combinations

import numpy as np

from mvp_explorer.data.upload.detect import names
from mvp_explorer.data.upload.detect.classes import likely_readings
from mvp_explorer.data.upload.detect.prices import which_ticker
from mvp_explorer.data.upload.detect.questions import Choice, Unclear, quoted
from mvp_explorer.data.upload.detect.sample import EARLY_ROWS, Sample, moves_gradually
from mvp_explorer.data.upload.roles import Roles

_WELL_EXPLAINED = 0.3
_MOST_COMPARED = 40


def guess_unnamed(sample: Sample, target: str | None) -> Roles:
    measures = sample.measures
    if not measures:
        raise Unclear(
            "No column holds numbers that could be outcomes, scores, prices or probabilities. "
            f"The columns are {quoted(sample.table.columns, most=30)}."
        )
    if target:
        return _for_target(sample, target)
    if len(measures) == 1:
        return _one_column(sample, measures[0])
    if tickers := _tickers(sample):
        raise which_ticker(sample, tickers)
    if len(measures) == 2 and _are_a_pair(sample, *measures):
        return _pair(sample, *measures)
    last = measures[-1]
    if len(measures) > 2 and _is_a_target(sample, last):
        return _features(sample, last)
    raise _what_is_what(sample)


def look_alikes(sample: Sample, target: str) -> list[str]:
    """The columns that could be someone's forecast of `target`, the closest first."""
    others = [
        name
        for name in sample.measures[-_MOST_COMPARED:]
        if name != target and not names.says(name, names.FEATURE, names.EARLIER, names.ERROR)
    ]
    near = [name for name in others if sample.follows(target, name)]
    return sorted(near, key=lambda name: sample.gap(target, name))


def no_forecast(sample: Sample, actual: str) -> Unclear:
    alike = look_alikes(sample, actual)
    others = [name for name in sample.measures if name != actual]
    tried = alike or [name for name in others if not sample.far_apart(actual, name)]
    choices = [Choice(_predictions(sample, actual, name)) for name in tried[:4]]
    question = (
        f"Is {quoted(alike, 'or')} a forecast of “{actual}”, or should a model be fitted?"
        if alike
        else f"No column looks like a forecast of “{actual}”. Name yours (--predicted), or have "
        "a model fitted on the other columns."
    )
    fitted = _features(sample, actual)
    assumed = choices[0].roles if len(others) == len(choices) == 1 else fitted
    return Unclear(question, [*choices, Choice(fitted)], assumed if others else None)


def _for_target(sample: Sample, target: str) -> Roles:
    """“target” or “y” beside features asks for a model. “actual” promises a forecast."""
    others = [name for name in sample.measures if name != target]
    alike = look_alikes(sample, target)
    has_features = names.says(target, "target") and len(alike) < len(others)
    if not others or names.says(target, names.OUTCOME) or (alike and not has_features):
        raise no_forecast(sample, target)
    return _features(sample, target)


def _is_a_target(sample: Sample, last: str) -> bool:
    """Data for regression ends in its target, but so many other tables end in anything at all."""
    inputs = sample.measures[:-1]
    if look_alikes(sample, last) or sample.date:
        return False
    numbered = all(names.is_unnamed(name) or names.says(name, names.FEATURE) for name in inputs)
    return numbered and sample.explained(last, inputs) > _WELL_EXPLAINED


def _one_column(sample: Sample, name: str) -> Roles:
    scores = Roles(layout="scores", score=name, date=sample.date)
    values = sample.present(name)
    if names.says(name, names.ERROR) or not len(values):
        return scores
    named = names.says(name, "sales|demand|load", *names.PRICES)
    if not named and sample.date is None:
        return scores
    readings = [scores]
    contents = "scores (the sizes of a model's errors)"
    if values.min() > 0:
        readings.insert(0, Roles(layout="prices", price=name, date=sample.date))
        contents = f"prices or {contents}"
    if not sample.could_be_prices(name):
        readings.append(_features(sample, name))
    raise Unclear(
        f"“{name}” is the only column of values, and there is no forecast beside it. Does it "
        f"hold {contents}? If it holds outcomes, add a column with your forecasts.",
        [Choice(roles) for roles in readings],
        None if named or sample.could_be_prices(name) else scores,
    )


def _tickers(sample: Sample) -> list[str]:
    """Prices drift apart for good, where a forecast keeps coming back to its outcome."""
    found = list(filter(sample.could_be_prices, sample.measures)) if sample.date else []
    if len(found) < max(2, 0.6 * len(sample.measures)):
        return []
    gaps = [np.subtract(*sample.paired(found[0], name, rows=EARLY_ROWS)) for name in found[1:]]
    return found if np.mean([moves_gradually(gap) for gap in gaps]) > 0.6 else []


def _are_a_pair(sample: Sample, first: str, second: str) -> bool:
    firsts, seconds = sample.paired(first, second)
    both_sides = (firsts > seconds).any() and (firsts < seconds).any()
    is_price = any(names.says(name, "open|bid|ask", *names.PRICES) for name in (first, second))
    errors = np.subtract(*sample.paired(first, second, rows=EARLY_ROWS))
    # The gap between two prices or levels lingers, far more than a forecast's error does.
    is_fresh = len(errors) > 2 and np.diff(errors).var() > errors.var()
    return both_sides and is_fresh and not is_price and sample.follows(first, second)


def _pair(sample: Sample, first: str, second: str) -> Roles:
    """The outcome is taken to come first, unless the second column looks more like one."""
    firsts, seconds = sample.paired(first, second, rows=EARLY_ROWS)
    is_count = (firsts % 1).any() and not (seconds % 1).any()
    blanks = [sample.table.labels(name).isna().sum() for name in (first, second)]
    is_rougher = firsts.std() < 0.85 * seconds.std()
    roles = _predictions(sample, first, second)
    if names.says(first, names.QUANTITY) and not names.says(second, names.QUANTITY):
        return roles
    if is_count or is_rougher or blanks[0] < blanks[1] or names.says(second, names.QUANTITY):
        raise Unclear(
            f"“{first}” and “{second}” look like an outcome and its forecast. Which is which?",
            [Choice(_predictions(sample, second, first)), Choice(roles)],
            roles,
        )
    return roles


def _what_is_what(sample: Sample) -> Unclear:
    measures = sample.measures[-_MOST_COMPARED:]
    assumed = _features(sample, measures[-1])
    if len(measures) == 2:
        assumed = _predictions(sample, *measures)
    prices = list(filter(sample.could_be_prices, measures)) if sample.date else []
    if all(map(names.is_unnamed, sample.table.columns)):
        return Unclear(
            "The file has no header, so it is unclear which column is what. Add a header row, or "
            f"name the columns by their place, as in --actual '{measures[0]}' --predicted "
            f"'{measures[1]}'.",
            [Choice(Roles(layout="prices", price=name, date=sample.date)) for name in prices]
            or [Choice(assumed)],
            None if prices else assumed,
        )
    hinted = [name for name in measures if names.says(name, "next", names.QUANTITY)]
    found = [(name, other) for name in hinted for other in look_alikes(sample, name)[:1]]
    varied = [name for name in measures if len(set(sample.present(name))) > 20]
    found = found or [pair for pair in combinations(varied, 2) if sample.has_skill(*pair)]
    if not found and len(measures) == 2 and sample.follows(*measures):
        found = [(measures[0], measures[1]), (measures[1], measures[0])]
    # A model for one of several outcomes would learn from the others before they are known.
    targets = [] if found and len(hinted) > 1 else hinted[:2] or measures[-1:]
    of_classes = likely_readings(sample)
    chances = {name for choice in of_classes for name in choice.roles.inputs}
    targets = [name for name in targets if name not in chances]
    question = (
        "No column is named as an outcome or a forecast. Which is the outcome (--actual), and "
        "which its forecast (--predicted)?"
    )
    readings = [_predictions(sample, *pair) for pair in found[:4]]
    if targets:
        question += " With no forecast, a model can be fitted (--target)."
        readings += [_features(sample, name) for name in targets]
    if not hinted:
        readings += [Roles(layout="prices", price=name, date=sample.date) for name in prices]
    return Unclear(question, [*of_classes, *map(Choice, readings)], assumed)


def _predictions(sample: Sample, actual: str, predicted: str) -> Roles:
    return Roles(actual=actual, predicted=predicted, date=sample.date)


def _features(sample: Sample, target: str) -> Roles:
    return Roles(layout="features", target=target, date=sample.date)
