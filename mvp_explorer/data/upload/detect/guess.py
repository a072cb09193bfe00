"""Settles the roles of a table's columns, given those that the user has named."""

from collections.abc import Mapping
from contextlib import suppress

from mvp_core.errors import InputError
from mvp_explorer.data.reader import Table, find_time
from mvp_explorer.data.upload.detect import classes, names, prices, unnamed
from mvp_explorer.data.upload.detect.accounting import if_it_accounts_for_all
from mvp_explorer.data.upload.detect.forecast_log import ForecastLog
from mvp_explorer.data.upload.detect.long_tables import refuse_periods_as_columns
from mvp_explorer.data.upload.detect.questions import Choice, Unclear, quoted
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.roles import LAYOUTS, Layout, Roles

USUAL_COVERAGE = 0.9


def guess_roles(table: Table, coverage: float = USUAL_COVERAGE, date: str | None = None) -> Roles:
    """Of several intervals, the one nearest `coverage` is taken. Raises `Unclear`."""
    sample = Sample(table, table.find(date) if date else find_time(table))
    log = ForecastLog(sample, coverage)
    if roles := classes.guess_classes(sample):
        return roles
    if roles := log.guess():
        classes.refuse_bare_labels(sample, roles)
        return roles
    refuse_periods_as_columns(table)
    targets = log.named_outcomes or sorted(sample.named(names.TARGET), key=len)
    target = next((name for name in targets if not sample.is_id_column(name)), None)
    scores = sorted(sample.named(names.SCORE), key=len)
    if scores and not (target and names.without(scores[0], names.SCORE)):
        return if_it_accounts_for_all(
            sample, Roles(layout="scores", score=scores[0], date=sample.date)
        )
    if sample.date and not target and (price := prices.sure_price(sample)):
        return if_it_accounts_for_all(sample, Roles(layout="prices", price=price, date=sample.date))
    if not sample.named(names.TARGET):
        classes.refuse_labels_without_probabilities(sample)
    if not target and (forecasts := _forecasts(log)):
        raise _no_outcomes(log, forecasts)
    return unnamed.guess_unnamed(sample, target)


def complete_roles(
    table: Table, named: Mapping[str, str], coverage: float, date: str | None = None
) -> Roles:
    """Adds what `named` leaves open. A price of "" is one to be found."""
    try:
        given = {role: table.find(name) for role, name in named.items() if name or role != "price"}
    except InputError:
        refuse_periods_as_columns(table)
        raise
    date = table.find(date) if date else find_time(table, given.values())
    sample = Sample(table, date)
    log = ForecastLog(sample, coverage)
    if named.keys() == {"price"}:
        return Roles(layout="prices", price=given.get("price") or _price(sample), date=date)
    if named.keys() == {"label"}:
        return classes.around_label(sample, given["label"])
    for layout in ("scores", "features"):
        if named.keys() == set(LAYOUTS[layout].required):
            return Roles.model_validate({"layout": layout, "date": date, **given})
    if not named.keys() <= {"actual", "predicted", "lower", "upper"} or (
        ("lower" in named) != ("upper" in named)
    ):
        raise InputError(
            "Give --score; or --actual with --predicted; or --actual with --lower and --upper; "
            "or --target; or --prices; or --label."
        )
    if given.keys() == {"actual"}:
        if roles := log.around_outcome(given["actual"]):
            return roles
        raise unnamed.no_forecast(sample, given["actual"])
    layout = "predictions" if "predicted" in given else "quantiles"
    roles = Roles.model_validate({"layout": layout, "date": date, **given})
    roles = roles.changed(actual=roles.actual or _outcome(log, roles))
    return roles if roles.lower else log.with_bounds(*map(roles.column, ("actual", "predicted")))


def in_layout(table: Table, layout: Layout, earlier: Roles | None = None) -> Roles:
    """The likeliest roles for a layout that the user has chosen. Unclear ones stay open."""
    earlier = earlier or Roles(date=find_time(table))
    sample = Sample(table, earlier.date)
    log = ForecastLog(sample, USUAL_COVERAGE)
    roles = Roles(layout=layout, date=earlier.date)
    with suppress(InputError):
        if layout == "prices":
            return roles.changed(price=_price(sample))
        if layout == "classes":
            labels = classes.label_columns(sample)
            return classes.around_label(sample, labels[0]) if labels else roles
        if layout == "scores":
            return roles.changed(score=min(sample.named(names.SCORE), key=len, default=None))
        actual = earlier.actual or earlier.target or (log.guess() or roles).actual
        if layout == "features" or not actual:
            return roles.changed(target=actual)
        roles = roles.changed(actual=actual)
        if predictions := [*filter(None, [earlier.predicted]), *log.predictions(actual)]:
            roles = log.with_bounds(actual, predictions[0]).changed(layout=layout)
        if earlier.lower and earlier.upper:
            roles = roles.changed(lower=earlier.lower, upper=earlier.upper)
    return roles if layout == "predictions" else roles.changed(predicted=None)


def _outcome(log: ForecastLog, roles: Roles) -> str:
    forecast = roles.predicted or roles.column("lower")
    found = [name for name in log.outcomes(forecast) if name != roles.upper]
    alike = [name for name in found if names.topic(name) == names.topic(forecast)]
    if len(alike or found) == 1:
        return (alike or found)[0]
    if not found:
        raise _no_outcomes(log, [forecast])
    raise Unclear(
        f"Which column holds the outcome: {quoted(found, 'or')}?",
        [Choice(roles.changed(actual=name)) for name in found],
    )


def _price(sample: Sample) -> str:
    if price := prices.guess_price(sample):
        return price
    if len(sample.measures) == 1:
        return sample.measures[0]
    if len(likely := list(filter(sample.could_be_prices, sample.measures))) > 1:
        raise prices.which_ticker(sample, likely)
    raise InputError(
        "No column looks like a closing price. Name one, as in --prices COL. The columns "
        f"are: {', '.join(sample.table.columns[:30])}."
    )


def _forecasts(log: ForecastLog) -> list[str]:
    """The columns that can only be forecasts."""
    sample = log.sample
    ends = [name for pair in log.pairs for name in (pair.lower, pair.upper)]
    found = log.forecasts + ends + [name for name in log.models if not names.topic(name)]
    is_nixtla = sample.table.has("unique_id") and sample.date == "ds"
    return list(dict.fromkeys(found or (sample.measures if is_nixtla else [])))


def _no_outcomes(log: ForecastLog, forecasts: list[str]) -> Unclear:
    sample = log.sample
    choices = [
        Choice(log.with_bounds(name, forecast))
        for forecast in forecasts[:1]
        if forecast in log.forecasts + log.models
        for name in log.possible_outcomes(forecast)
    ]
    if choices := choices + classes.likely_readings(sample):
        return Unclear(
            f"No column is named as the outcome of {quoted(forecasts[:1])}. Which is it? If none "
            "is, add a column of actuals, since sets are learned from past errors.",
            choices,
        )
    return Unclear(
        f"There are no outcomes: no column looks like what happened, only {quoted(forecasts)} "
        f"like {'forecasts' if len(forecasts) > 1 else 'a forecast'}. Sets are learned from past "
        "errors, so add a column of actuals, or name it (--actual)."
    )
