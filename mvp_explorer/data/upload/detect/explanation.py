"""Says what was taken as what, and what else could have been."""

from mvp_core._support.wording import WARNING
from mvp_explorer.data.reader import Table
from mvp_explorer.data.upload.detect import classes, names, prices, unnamed
from mvp_explorer.data.upload.detect.forecast_log import ForecastLog
from mvp_explorer.data.upload.detect.guess import USUAL_COVERAGE
from mvp_explorer.data.upload.detect.questions import flag, quoted
from mvp_explorer.data.upload.detect.sample import PAIRED_ROWS, Sample
from mvp_explorer.data.upload.roles import Roles

_NOUNS = {
    "actual": "the actual",
    "predicted": "the prediction",
    "lower": "the lower bound",
    "upper": "the upper bound",
    "score": "the score",
    "target": "the target",
    "price": "the price",
    "label": "the true class",
    "probability": "the probability",
    "date": "the date",
}


def explain_roles(table: Table, roles: Roles) -> list[str]:
    """The first sentence names the columns in use. Any others are warnings."""
    used = list(roles.required)
    if roles.layout == "predictions" and roles.lower and roles.upper:
        used += ["lower", "upper"]
    used.append("date")
    taken = {role: table.find(name) for role in used if (name := getattr(roles, role))}
    if roles.layout == "classes" and len(roles.inputs) == 1:
        taken["probability"] = table.find(roles.inputs[0])
    sample = Sample(table, taken.get("date"))
    (role, name), *rest = taken.items()
    parts = [f"“{name}” is taken as {_NOUNS[role]}", *(f"“{n}” as {_NOUNS[r]}" for r, n in rest)]
    said = ", ".join(parts) + "."
    if roles.layout == "features":
        said += " No forecast of yours is used: our own model is fitted on the other columns."
    for role, others in _candidates(sample, taken).items():
        if others := [name for name in dict.fromkeys(others) if name not in taken.values()]:
            said += f" Other candidates for {_NOUNS[role]} ({flag(role)}): {quoted(others)}."
    if "predicted" not in taken:
        return [said]
    return [said, *_warnings(sample, taken["actual"], taken["predicted"])]


def _candidates(sample: Sample, taken: dict[str, str]) -> dict[str, list[str]]:
    log = ForecastLog(sample, USUAL_COVERAGE)
    found: dict[str, list[str]] = {}
    if "actual" in taken:
        found["actual"] = log.named_outcomes
        found["predicted"] = log.predictions(taken["actual"])
        found["lower"] = [pair.lower for pair in log.pairs]
        found["upper"] = [pair.upper for pair in log.pairs]
    if "target" in taken:
        found["predicted"] = log.forecasts + unnamed.look_alikes(sample, taken["target"])
    if "price" in taken:
        found["price"] = [name for rank in prices.price_columns(sample) for name in rank]
    if "score" in taken:
        found["score"] = sample.named(names.SCORE)
    if "label" in taken:
        found["label"] = classes.label_columns(sample)
    if "probability" in taken:
        found["probability"] = classes.single_probabilities(sample, taken["label"])
    return found


def _warnings(sample: Sample, actual: str, predicted: str) -> list[str]:
    if sample.far_apart(actual, predicted):
        return [
            f"{WARNING}In the first {PAIRED_ROWS} rows, “{predicted}” is of quite another size "
            f"than “{actual}”. Check that it is the forecast, and in the same unit."
        ]
    telling = names.FORECAST, names.MODEL, names.OUTCOME, names.TARGET
    if (
        not names.says(actual, *telling)
        and not names.says(predicted, *telling)
        and sample.measures == [actual, predicted]
    ):
        return [f"The names do not say which is the outcome. If it is “{predicted}”, swap the two."]
    return []
