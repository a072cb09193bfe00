"""The user's own table, in any of six layouts."""

from dataclasses import replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from datasets.classification import Classification
from datasets.own import class_tables
from datasets.own.models import forward_predictions
from datasets.own.roles import LAYOUTS, Roles, guess_roles, probability_columns
from datasets.own.rows import Rows
from datasets.reader import ReadOptions, Table, read_table
from datasets.reader.arrays import holds_arrays
from datasets.source import Context, FileRef, NeedsFile
from datasets.stream import Stream
from datasets.volatility import Volatility
from mvp_core.groups import Group, one_per_value
from mvp_core.scales import MIN_WARM_UP, Ratio, Signed
from mvp_core.sets import BareScores, Intervals

_LAYOUT_OPTIONS = {
    "prices": {"window", "refit", "volatility_score", "group_noise"},
    "classes": {"class_score"},
    "features": {"model"},
}


class Upload(Volatility, Classification):
    title = "Your own data"
    kind: Literal["upload"] = "upload"
    files: tuple[FileRef, ...] = ()
    reading: ReadOptions = ReadOptions()
    roles: Roles | None = None  # None: as guessed
    order: Literal["auto", "file", "date", "shuffle"] = Field(
        "auto",
        title="Order of rounds",
        description="Auto is date order if there is a date column, else the file's order.",
    )
    model: Literal["linear", "trees"] = Field(
        "linear", title="Model", description="Ridge regression, or gradient-boosted trees."
    )
    since: date | None = None
    until: date | None = None
    most_rounds: int | None = Field(None, ge=100)

    @property
    def redraws(self) -> bool:
        return self.order == "shuffle" or self.group_noise

    def hidden_options(self) -> set[str]:
        shown = _LAYOUT_OPTIONS.get(self.roles.layout if self.roles else "", set())
        return set().union(*_LAYOUT_OPTIONS.values(), [] if self.redraws else ["seed"]) - shown

    def table(self, context: Context) -> Table:
        if not self.files:
            raise NeedsFile("Choose a file with your data, or try the sample.")
        if all(holds_arrays(context.content(file)) for file in self.files):
            if self.files not in context.tables:
                context.tables[self.files] = class_tables.table_from_arrays(self.files, context)
            if context.tables[self.files]:
                return context.tables[self.files]
        if len(self.files) > 1:
            raise ValueError("Give one table. Only .npy probabilities and labels come as a pair.")
        return read_table(self.files[0], context, self.reading)

    def load(self, context: Context) -> Stream:
        table = self.table(context)
        roles = self.roles or guess_roles(table)
        names = [table.find(roles.column(role)) for role in LAYOUTS[roles.layout][1]]
        if len(set(names)) < len(names):
            raise ValueError("One column has two roles. Choose a different column for each.")
        rows = self._dated_rows(table, roles)
        if roles.layout == "prices":
            stream = self._prices(rows, table.numbers(names[0]), context)
        elif roles.layout == "classes":
            stream = self._classes(rows, names[0], roles)
        elif roles.layout == "features":
            stream = self._features(rows, table.numbers(names[0]), roles, context)
        else:
            stream = self._forecasts(rows, [table.numbers(name) for name in names])
        return replace(stream, notes=tuple(rows.notes), groups=stream.groups or _groups(stream))

    @property
    def _name(self) -> str:
        return " and ".join(file.name for file in self.files)

    def _dated_rows(self, table: Table, roles: Roles) -> Rows:
        by_date = self.order == "date" or (self.order == "auto" and roles.date is not None)
        by_date |= roles.layout == "prices" and roles.date is not None
        rows = Rows(table)
        if roles.date is not None:
            try:
                rows.dates = table.dates(roles.date).rename(table.find(roles.date))
            except ValueError as error:
                if by_date:
                    raise
                rows.notes.append(f"The dates are not used. {error}")
        if by_date and rows.dates is not None:
            rows.leave_out(rows.dates.isna(), "no date")
            days = rows.dates.dt.normalize()
            if self.since:
                rows.leave_out(days < pd.Timestamp(self.since), f"before {self.since}")
            if self.until:
                rows.leave_out(days > pd.Timestamp(self.until), f"after {self.until}")
        if by_date:
            rows.sort_by_date()
        return rows

    def _settle(self, rows: Rows, outcome: pd.Series, needed: list[pd.Series]) -> None:
        for column in needed:
            rows.leave_out(column.isna(), f"no value in “{column.name}”")
        rows.settle_outcomes(outcome)
        if self.order == "shuffle":
            rows.shuffle(self.seed)
        if self.most_rounds and len(rows.order) - rows.pending > self.most_rounds:
            rows.order, rows.pending = rows.order[: self.most_rounds], 0

    def _forecasts(self, rows: Rows, columns: list[pd.Series]) -> Stream:
        """Scores alone, or actuals with one prediction or two."""
        outcome, *predictions = columns
        self._settle(rows, outcome, predictions)
        actual = rows.outcomes(outcome)
        if not predictions:
            known = rows.known([outcome.name], actual, [actual])
            scores = BareScores(actual)
            return self._stream(rows, scores, known, "2 × threshold", "Your own scores.")
        lower, upper = rows.values(predictions[0]), rows.values(predictions[-1])
        if (lower > upper).mean() > 0.5:
            raise ValueError(
                f"“{predictions[0].name}” is above “{predictions[-1].name}” in most rows, such as "
                f"row {rows.order[np.argmax(lower > upper)]:,}. Swap the lower and upper columns."
            )
        sets = Intervals(actual, lower, upper)
        error = actual - ((lower + upper) / 2)[: len(actual)]
        with np.errstate(all="ignore"):
            errors = [error, error / actual, error / (actual - error), error**2, sets.scores()]
        known = rows.known([outcome.name], actual, errors + [np.abs(e) for e in errors[:3]])
        score = "the absolute error" if len(predictions) == 1 else "CQR"
        stream = self._stream(
            rows, sets, known, f"units of {outcome.name}", f"The score is {score}."
        )
        return stream if len(predictions) == 1 else replace(stream, scale=Signed)

    def _features(self, rows: Rows, target: pd.Series, roles: Roles, context: Context) -> Stream:
        table = rows.table
        self._settle(rows, target, [])
        actual = rows.outcomes(target)
        known = rows.known([target.name], actual, [])
        names = [table.find(name) for name in roles.inputs] or list(known.columns)
        if unusable := [name for name in names if name not in known]:
            raise ValueError(f"“{unusable[0]}” cannot be a feature: it is the target or the date.")
        if not names:
            raise ValueError("The table has no column besides the target to predict it from.")
        for name in names:
            if name in table.columns and known[name].dtype.kind != "f":
                looks_numeric = table.share_of_numbers(name) > 0.9
                if looks_numeric and known[name].nunique() > 50:
                    table.numbers(name)  # raises, naming the cell that spoils a number column
        first = max(MIN_WARM_UP, len(actual) // 10)
        predicted = forward_predictions(known[names], actual, first, self.model, context.progress)
        rows.notes.append(f"The first {first:,} rows only train the model and are not scored.")
        rows.order = rows.order[first:]
        return self._stream(
            rows,
            Intervals(actual[first:], predicted, predicted),
            known.iloc[first:].reset_index(drop=True).assign(**{"model's prediction": predicted}),
            f"units of {target.name}",
            f"A {'ridge' if self.model == 'linear' else 'boosted-tree'} model is refitted on "
            "earlier rows as the data grows. All methods share its errors as scores.",
        )

    def _prices(self, rows: Rows, prices: pd.Series, context: Context) -> Stream:
        if self.order == "shuffle":
            raise ValueError("Prices cannot be shuffled: returns need the days in order.")
        rows.leave_out(prices.isna(), "no price")
        prices = prices.loc[rows.order]
        if (prices <= 0).any():
            row = (prices <= 0).idxmax()
            raise ValueError(
                f"Row {row:,}, column “{prices.name}”: a price of {prices[row]:g} gives no "
                "return. Correct it, or empty the cell to leave that day out."
            )
        if rows.dates is None:
            rows.notes.append("There is no date column, so the first row is taken as the oldest.")
        else:
            days = rows.dates.loc[rows.order]
            if days.duplicated().any():
                day = days[days.duplicated()].iloc[0]
                one, other = sorted(days.index[days == day])[:2]
                raise ValueError(
                    f"Rows {one:,} and {other:,}, column “{days.name}”: the trading day "
                    f"{day:%Y-%m-%d} is repeated. Keep one row per day, for one ticker."
                )
            prices = prices.set_axis(pd.DatetimeIndex(days))
        credit = f"“{prices.name}” prices from {self._name}."
        return self.volatility_stream(prices, self._name, credit, context)

    def _classes(self, rows: Rows, label: str, roles: Roles) -> Stream:
        table = rows.table
        names = [table.find(name) for name in roles.inputs] or probability_columns(table, label)
        if len(names) < 2:
            raise ValueError(
                "No columns of class probabilities were found: each must lie in [0, 1], and a "
                "row must add up to 1. Apply softmax to logits, or name them (--probability)."
            )
        probabilities = table.cells[names]
        if any(dtype.kind != "f" for dtype in probabilities.dtypes):
            probabilities = pd.DataFrame({name: table.numbers(name) for name in names})
        rows.leave_out(probabilities.isna().any(axis=1), "a probability is missing")
        labels = class_tables.label_positions(table, label, names)
        self._settle(rows, labels, [])
        matrix, truth = probabilities.loc[rows.order].to_numpy(), rows.outcomes(labels)
        class_tables.check_probabilities(matrix, rows.order)
        if (np.diff(truth) >= 0).all():
            rows.notes.append("The rows are sorted by class. Shuffle them (--order shuffle).")
        credit = f"Class probabilities from {self._name}."
        classes = class_tables.class_names(names)
        stream = self.label_stream(matrix, truth.astype(np.int64), classes, self._name, credit)
        others = rows.known([label, *names], truth, [])
        known = others.join(stream.known.drop(columns=others.columns, errors="ignore"))
        return replace(stream, known=known, identity=rows.identity())

    def _stream(
        self, rows: Rows, sets: Intervals | BareScores, known: pd.DataFrame, unit: str, about: str
    ) -> Stream:
        scores = sets.scores()
        return Stream(
            title=self._name,
            source=f"From {self._name}. {about}",
            sets=sets,
            known=known,
            unit=unit,
            warm_up=int(np.clip(len(scores) // 10, MIN_WARM_UP, 100)),
            scale=Signed if (scores < 0).any() else Ratio,
            identity=rows.identity(),
        )


def _groups(stream: Stream) -> tuple[Group, ...]:
    """A first set of groups: the values of up to three text columns that have only a few."""
    known = stream.known.drop(columns=["weekday", "month"], errors="ignore")
    most = min(12, len(known) // 15)
    fitting = [n for n in known if known[n].dtype == "category" and 1 < known[n].nunique() <= most]
    return tuple(group for name in fitting[:3] for group in one_per_value(known, name))
