"""Finds the outcome, the forecast and its bounds in a log of forecasts."""

from mvp_explorer.data.upload.detect import bounds, names
from mvp_explorer.data.upload.detect.bounds import Pair
from mvp_explorer.data.upload.detect.candidates import Candidates
from mvp_explorer.data.upload.detect.long_tables import Pivoted
from mvp_explorer.data.upload.detect.questions import Choice, Unclear, quoted
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.roles import Roles


class ForecastLog(Candidates):
    def __init__(self, sample: Sample, coverage: float) -> None:
        super().__init__(sample)
        self.coverage = coverage

    def guess(self) -> Roles | None:
        """None if nothing in the table passes for an outcome with its forecast."""
        actual = self._named_outcome()
        if actual:
            return self.around_outcome(actual)
        bare = [name for name in self.forecasts if not names.topic(name)]
        for forecasts in (bare, self.forecasts, [pair.lower for pair in self.pairs]):
            found = list(
                dict.fromkeys(n for forecast in forecasts for n in self.outcomes(forecast))
            )
            if len(found) > 1:
                raise self._which_outcome(found)
            if found:
                return self.around_outcome(found[0])
        for model in self.models:
            fitting = [n for n in self._plain if self.sample.follows(n, model)]
            if len(fitting) == 1 and not names.topic(model) - names.topic(fitting[0]):
                return self.around_outcome(fitting[0])
        return None

    def around_outcome(self, actual: str) -> Roles | None:
        if not (predictions := self.predictions(actual)):
            usable = [pair for pair in self.pairs if self._spans(pair, actual)]
            first = [pair for pair in usable if pair.owner == usable[0].owner]
            return self._between(actual, bounds.nearest(first, self.coverage)) if first else None
        roles = self.with_bounds(actual, predictions[0])
        is_plain = names.says(predictions[0], names.PLAIN_FORECAST)
        if roles.lower and (not is_plain or isinstance(self.sample.table, Pivoted)):
            return roles.changed(layout="quantiles", predicted=None)
        return roles

    def with_bounds(self, actual: str, predicted: str) -> Roles:
        """The two columns, and the prediction's own bounds if it has any."""
        roles = Roles(actual=actual, predicted=predicted, date=self.sample.date)
        rivals = [name for name in self.forecasts + self._centres if name != predicted]
        pairs = [pair for pair in self.pairs if not {pair.lower, pair.upper} & {actual, predicted}]
        if its_pairs := bounds.pairs_of(self.sample, pairs, predicted, rivals):
            pair = bounds.nearest(its_pairs, self.coverage)
            return roles.changed(lower=pair.lower, upper=pair.upper)
        return roles

    def predictions(self, actual: str) -> list[str]:
        """The columns that pass for forecasts of `actual`, the chosen one first."""
        sample = self.sample
        named = [n for n in self.forecasts if n != actual and self._suits(actual, n)]
        about = names.topic(actual)
        if first := [n for n in named if about and about <= names.topic(n)] or named:
            best = min(sample.gap(actual, name) for name in first)
            good = [name for name in first if sample.gap(actual, name) <= _leeway(name) * best]
            return list(dict.fromkeys([min(good, key=len), *named, *self._models_of(actual)]))
        others = self._models_of(actual) or self._unnamed_models(actual)
        bare = [name for name in self.forecasts if name != actual and not names.topic(name)]
        return sorted(others, key=lambda name: sample.gap(actual, name)) or bare

    def outcomes(self, forecast: str) -> list[str]:
        """The columns that could be what `forecast` aims at, those with the best claim only."""
        sample = self.sample
        plain = [n for n in self._plain if n != forecast and not sample.far_apart(n, forecast)]
        about = names.topic(forecast)
        claims = (
            [n for n in plain if names.says(n, names.OUTCOME)],
            [n for n in plain if names.says(n, "^y$")],
            [n for n in plain if about and names.topic(n) == about],
            [n for n in plain if names.says(n, "^sales$")],
            [n for n in plain if names.says(n, names.TARGET)],
            [n for n in plain if about & names.topic(n) and self._near(n, forecast)],
            [n for n in plain if self._near(n, forecast)],
            [n for n in plain if names.says(n, names.QUANTITY) and not about],
            [n for n in plain if self._is_only_match(n, forecast)],
        )
        return sorted(next(filter(None, claims), []), key=lambda n: sample.gap(n, forecast))

    def possible_outcomes(self, forecast: str) -> list[str]:
        """Too doubtful to take unasked: they vary, and lie in the forecast's range."""
        sample = self.sample
        found = [
            name
            for name in self._plain
            if len(set(sample.present(name))) > 2 and sample.overlap(name, forecast)
        ]
        return sorted(found, key=lambda name: sample.gap(name, forecast))

    def choices(self, actuals: list[str]) -> list[Choice]:
        return [Choice(roles) for actual in actuals if (roles := self.around_outcome(actual))]

    def _named_outcome(self) -> str | None:
        found = self.named_outcomes
        if len(found) > 1:
            forecast = [name for name in found if self.around_outcome(name)] or found
            bare = [name for name in forecast if not names.topic(name)]
            found = bare or [name for name in forecast if name in self._matched] or forecast
        if len({self.sample.values(name).tobytes() for name in found}) > 1:
            raise self._which_outcome(found)
        if not found and not self.forecasts:
            found = [n for n in self._plain if names.says(n, names.TARGET) and not names.topic(n)]
            found += [
                n for n in self._plain[:1] if self.is_backtest and names.says(n, names.QUANTITY)
            ]
        return next(iter(found), None)

    def _which_outcome(self, found: list[str]) -> Unclear:
        question = f"Which column holds the outcome: {quoted(found, 'or')}?"
        fitted = [Roles(layout="features", target=n, date=self.sample.date) for n in found]
        choices = self.choices(found) or list(map(Choice, fitted))
        named = [c.roles for c in choices if c.roles.actual in self.named_outcomes]
        return Unclear(
            question, choices, min(named, key=lambda r: len(r.column("actual")), default=None)
        )

    def _models_of(self, actual: str) -> list[str]:
        sample = self.sample
        pool = self.models + (self._plain if self.is_backtest else [])
        found = [n for n in dict.fromkeys(pool) if n != actual and self._is_model_of(actual, n)]
        if found and not self.forecasts:  # beside one model, a column that does as well is another
            found += [n for n in self._nameless(actual) if sample.has_skill(actual, n)]
        return [name for name in dict.fromkeys(found) if not sample.copies(actual, name)]

    def _is_model_of(self, actual: str, model: str) -> bool:
        if self.is_backtest or model in self._centres or self.sample.follows(actual, model):
            return True
        others = [name for name in self.sample.measures if not self._is_derived(name)]
        could_be_feature = len(others) > 2 and not names.says(actual, names.OUTCOME)
        is_bare = names.topic(model) <= names.topic(actual)
        return is_bare and not could_be_feature and not self.sample.far_apart(actual, model)

    def _unnamed_models(self, actual: str) -> list[str]:
        """Beside “actual”, a column that follows it is its forecast. Beside “y” it may be an x."""
        sample = self.sample
        others = self._nameless(actual)
        near = [name for name in others if sample.follows(actual, name)]
        near = [name for name in near if not sample.copies(actual, name)]
        if near == others and (len(self._plain) == 2 or sample.date == "ds"):
            return near
        skilled = [name for name in near if sample.has_skill(actual, name)]
        return skilled if names.says(actual, names.OUTCOME) and not self.pairs else []

    def _nameless(self, actual: str) -> list[str]:
        return [n for n in self._plain if n != actual and not names.says(n, names.FEATURE)]

    def _suits(self, actual: str, forecast: str) -> bool:
        ours = names.topic(actual)
        theirs = names.topic(forecast)
        if ours == theirs:
            return not self.sample.far_apart(actual, forecast) or forecast in self._matched
        if (ours and theirs and not ours & theirs) or forecast in self._matched:
            return self.sample.follows(actual, forecast)
        return self.sample.overlap(actual, forecast)

    def _near(self, actual: str, forecast: str) -> bool:
        pair = next((pair for pair in self.pairs if pair.lower == forecast), None)
        if pair:
            return bounds.inside(self.sample, pair, actual) > 0.3
        return self.sample.follows(actual, forecast) or self.sample.level(actual, forecast)

    def _is_only_match(self, actual: str, forecast: str) -> bool:
        alone = self._plain == [actual] and not names.topic(forecast)
        return (
            alone and not names.says(actual, names.SCORE) and self.sample.overlap(actual, forecast)
        )

    def _spans(self, pair: Pair, actual: str) -> bool:
        is_sure = bounds.is_about(pair, actual) and not names.says(pair.lower, "^(low|min)$")
        return is_sure or bounds.inside(self.sample, pair, actual) > 2 / 3

    def _between(self, actual: str, pair: Pair) -> Roles:
        ends = {"lower": pair.lower, "upper": pair.upper}
        return Roles(layout="quantiles", actual=actual, date=self.sample.date).changed(**ends)


def _leeway(forecast: str) -> float:
    """How many times the least error it may have. Thirty rows cannot show a small difference."""
    return 1.5 if names.without(forecast, names.FORECAST) else 3
