"""What a column's name says about it."""

import re

from mvp_core._support.wording import spaced_name
from mvp_core.evaluation.leaks import names as leak_names

# Each pattern is matched as whole words against `spaced_name(name)`.
PLAIN_FORECAST = (
    r"pred(?!ictor|ecessor)\w*|forecasts?|y ?(hat|pred)|fitted|estimate\w*|prognose|prévision|plan"
)
FORECAST = (
    rf"{PLAIN_FORECAST}|forecasted|fcs?t|fcast|fc|vorhersage|previs\w*|prévue?|pron[oó]stico|"
    r"voorspel\w*"
)
MODEL = (
    r"fit|hat|modell?|mod|mean|median|point|expected|projected|projection|planned|budget|"
    r"sim|simulated|modell?ed|est|nowcast|baseline|ensemble|day ahead|soll|naive|s?arimax?|ets|"
    r"theta|prophet|lstm|xgb\w*|lgbm?|light ?gbm|cat ?boost|random forest|rf|ols|ridge|lasso|"
    r"auto|seasonal naive"
)
OUTCOME = (
    r"actuals?|observed|obs|observations?|y ?(true|test|obs)|(ground )?truth|true|outcome|"
    r"measured|reali[sz]ed|oracle|ist|r[eé]el(le)?|réalisée?|real$|observado"
)
TARGET = r"^y$|target|^response$"
QUANTITY = r"sales|demand|load|^value$"
# Beside the names that surely mean an error, these mean that a column is no forecast or outcome.
ERROR = (
    rf"{leak_names.ERROR}|[sw]m?ape|r?mse|erreur|bias|diff\w*|delta|deviation|variance|var|"
    r"accuracy|std|stdev|sd|se|sigma|width|loss"
)
EARLIER = r"lag\w*|prev|previous|prior|last (year|month|week|day)|yester\w*|ly|present|rolling"
BOOKKEEPING = (
    r"id|idx|index|unnamed|row|no|nr|number|code|fips|steps?|horizon|h|lead|ahead|fold|window|"
    r"version|run|round|(year|quarter|month|week|day|hour|period)s?|weekday|time|date|ds|cutoff|origin|"
    r"location|station|store|shop|item|sku|series|level|quantile|flag"
)
FEATURE = r"^[xfv] \d+$|^x$|feat\w*|predictor"
SCORE = r"scores?|(non ?)?conformity|^s$"
LABEL = (
    r"labels?|true class|^class$|^y$|y ?(true|test)|target|actual|true|truth|outcome|observed|obs"
)
PROBABILITY = r"prob\w*|^p|phat|scores?|confidence|risk"
PRICES = (  # best first
    r"adj\w* ?close|close adj\w*|adjusted$",
    r"^(close|close last|schluss\w*|clôture|cierre|chiusura|slot\w*|zuletzt|dernier)$",
    r"close|closing|settle\w*|last",
    r"price|kurs|cours|precio",
)
_FILLER = r"y|values?|point|the|of"


def says(name: str, *patterns: str) -> bool:
    return bool(re.search(rf"\b({'|'.join(patterns)})\b", spaced_name(name)))


def without(name: str, *patterns: str) -> frozenset[str]:
    return frozenset(re.sub(rf"\b({'|'.join(patterns)})\b", " ", spaced_name(name)).split())


def topic(name: str) -> frozenset[str]:
    """What is measured or forecast: “load” in both “Actual load” and “load_forecast”."""
    return without(name, FORECAST, MODEL, OUTCOME, TARGET, _FILLER)


def is_unnamed(name: str) -> bool:
    return bool(re.fullmatch(r"(?i)column \d+|unnamed:? ?\d+|\.*\d+|(?-i:X|V\d+)|_+index\w+", name))
