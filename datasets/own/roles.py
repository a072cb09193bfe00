"""Which column of a user's table means what, and a first guess from the column names."""

import re
from typing import Literal

from pydantic import Field

from datasets.reader import Table, find_time
from datasets.reader.table import name_key
from datasets.source import Options

Layout = Literal["predictions", "quantiles", "scores", "features", "prices", "classes"]
LAYOUTS: dict[str, tuple[str, tuple[str, ...]]] = {
    "predictions": ("Actuals and predictions", ("actual", "predicted")),
    "quantiles": ("Actuals with lower and upper predictions", ("actual", "lower", "upper")),
    "scores": ("Scores", ("score",)),
    "features": ("Features and a target", ("target",)),
    "prices": ("Prices", ("price",)),
    "classes": ("Class probabilities and labels", ("label",)),
}
_NAMES = {  # tried in order, each as whole words within a column's name
    "predicted": ("pred\\w*|forecasts?|y ?(hat|pred)|fitted|estimate\\w*|prognose|prévision|plan",),
    "actual": ("actuals?|observed|y ?true|truth|outcome|ist|réel|realized", "^y$|target|sales"),
    "lower": ("lower|lo|[qp] ?0?(5|05|10)|lwr",),
    "upper": ("upper|hi|[qp] ?9[05]|upr",),
    "score": ("scores?|nonconformity",),
    "target": ("target|^y$|actuals?|outcome",),
    "price": (
        "^(close|close/last|schluss\\w*|clôture|cierre|chiusura|slot\\w*|zuletzt|dernier)$",
        "close|closing|last",
        "price|kurs|cours|precio",
    ),
    "label": ("labels?|true class|^class$|^y$|y ?true|target|actual",),
    "date": ("date|datum|fecha|timestamp|datetime|^ds$",),
}


class Roles(Options):
    layout: Layout = "predictions"
    actual: str | None = Field(None, title="Actual", description="What really happened.")
    predicted: str | None = Field(None, title="Predicted", description="Your model's forecast.")
    lower: str | None = Field(None, title="Lower prediction", description="A low quantile.")
    upper: str | None = Field(None, title="Upper prediction", description="A high quantile.")
    score: str | None = Field(None, title="Score", description="Larger means more surprising.")
    target: str | None = Field(None, title="Target", description="The number to predict.")
    price: str | None = Field(None, title="Price", description="One price per trading day.")
    label: str | None = Field(None, title="True label", description="The class that was right.")
    date: str | None = Field(None, title="Date", description="Gives order, weekday and month.")
    inputs: tuple[str, ...] = ()  # the features or the probabilities; none means all that fit

    def column(self, role: str) -> str:
        name = getattr(self, role)
        if name is None:
            title = Roles.model_fields[role].title
            raise ValueError(f"Say which column holds the role “{title}”.")
        return name


def guess_column(table: Table, role: str, taken: tuple[str | None, ...] = ()) -> str | None:
    free = [name for name in table.columns[:200] + table.columns[200:][-5:] if name not in taken]
    if role == "date":
        return find_time(table, taken)
    if role == "label":
        return _by_name(free, role)
    return _by_name([name for name in free if table.share_of_numbers(name) > 0.5], role)


def guess_roles(table: Table) -> Roles:
    found: dict[str, str | None] = {"date": guess_column(table, "date")}
    for role in ("lower", "upper", "predicted", "actual", "score", "price"):
        found[role] = guess_column(table, role, tuple(found.values()))
    for role in ("label", "target"):
        found[role] = guess_column(table, role, (found["date"],))
    numeric = [n for n in table.columns[:200] if n != found["date"] and table.share_of_numbers(n)]
    layout = next((name for name in ("predictions", "quantiles") if _complete(name, found)), None)
    if not layout and found["label"] and len(probability_columns(table, found["label"])) > 1:
        layout = "classes"
    if not layout and found["price"] and found["date"] and not found["target"]:
        layout = "prices"
    if not layout and (found["score"] or len(numeric) == 1):
        layout, found["score"] = "scores", found["score"] or numeric[0]
    if not layout and len(numeric) == 2:
        layout, others = "predictions", [n for n in numeric if n not in found.values()]
        for role in ("actual", "predicted"):
            found[role] = found[role] or next(iter(others[:1]), None)
            others = [name for name in others if name != found[role]]
    found["target"] = found["target"] or next(reversed(numeric), None)
    return Roles.model_validate({"layout": layout or "features", **found})


def probability_columns(table: Table, label: str) -> list[str]:
    """The columns that lie in [0, 1] and together add up to 1, judged on the first rows."""
    head = Table(table.cells.head(50), table.options, points_are_decimal=True)
    shares = {}
    for name in head.columns:
        if name != label and head.share_of_numbers(name) == 1:
            values = head.numbers_or_labels(name)
            if values.dtype.kind == "f" and values.dropna().between(0, 1).all():
                shares[name] = values
    fractions = {name: values for name, values in shares.items() if (values % 1).any()}
    for chosen in (shares, fractions):
        if chosen and abs(sum(values.mean() for values in chosen.values()) - 1) < 0.05:
            return list(chosen)
    return []


def _complete(layout: str, found: dict[str, str | None]) -> bool:
    return all(found[role] for role in LAYOUTS[layout][1])


def _by_name(columns: list[str], role: str) -> str | None:
    for pattern in _NAMES[role]:
        matches = [name for name in columns if re.search(rf"\b({pattern})\b", name_key(name))]
        if matches:
            return min(matches, key=len)
    return None
