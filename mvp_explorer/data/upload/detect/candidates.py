"""Sorts a table's columns into forecasts, models, bounds, outcomes and the rest."""

from functools import cached_property

from mvp_core._support.wording import name_words
from mvp_explorer.data.upload.detect import bounds, names
from mvp_explorer.data.upload.detect.bounds import Pair
from mvp_explorer.data.upload.detect.sample import Sample


class Candidates:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample

    @cached_property
    def forecasts(self) -> list[str]:
        """The columns that are called forecasts, less their errors, bounds and step numbers."""
        return [
            name
            for name in self.sample.named(names.FORECAST)
            if name in self._matched or not (self._is_aside(name) or names.says(name, names.ERROR))
        ]

    @cached_property
    def models(self) -> list[str]:
        """The columns that may be named after a model, which is weaker evidence."""
        named = self.sample.named(names.MODEL) + self._centres
        named += [n for n in self.sample.columns if bounds.is_median(n)]
        return [
            name
            for name in dict.fromkeys(named)
            if self.sample.holds_numbers(name)
            and not self._is_aside(name)
            and not names.says(name, names.FORECAST, names.OUTCOME, names.ERROR, names.EARLIER)
        ]

    @cached_property
    def pairs(self) -> list[Pair]:
        return [p for p in bounds.find_pairs(self.sample) if p.lower not in self._matched]

    @cached_property
    def named_outcomes(self) -> list[str]:
        return [
            name
            for name in self.sample.named(names.OUTCOME) or self._namesakes
            if not names.says(name, names.FORECAST)
            and (name in self._matched or not (self._is_aside(name) or self._is_derived(name)))
        ]

    @property
    def is_backtest(self) -> bool:
        """The Nixtla libraries write y, a cutoff, and nothing else but one column per model."""
        return self.sample.table.has("cutoff") and self.sample.table.has("ds")

    def _is_aside(self, name: str) -> bool:
        in_pair = any(name in (pair.lower, pair.upper) for pair in self.pairs)
        return in_pair or bounds.is_one_side(name) or self.sample.is_id_column(name)

    @staticmethod
    def _is_derived(name: str) -> bool:
        return names.says(name, names.ERROR, names.EARLIER)

    @cached_property
    def _matched(self) -> set[str]:
        """Outcomes and forecasts named alike, as observed_hi and fc_hi are."""
        forecasts = self.sample.named(names.FORECAST)
        outcomes = [name for name in self.sample.named(names.OUTCOME) if name not in forecasts]
        outcomes = outcomes or self._namesakes
        shared = {*map(names.topic, forecasts)} & {*map(names.topic, outcomes)} - {frozenset()}
        return {name for name in forecasts + outcomes if names.topic(name) in shared}

    @cached_property
    def _namesakes(self) -> list[str]:
        """“high” and “low”, where the only forecasts are “forecast_high” and “forecast_low”."""
        sample = self.sample
        topics = {names.topic(name) for name in sample.named(names.FORECAST)}
        if not topics or sample.named(names.TARGET):
            return []
        plain = [n for n in sample.measures if not names.says(n, names.FORECAST, names.ERROR)]
        found = [name for name in plain if frozenset(name_words(name)) in topics]
        return found if len(found) == len(topics) else []

    @cached_property
    def _centres(self) -> list[str]:
        """The columns that bounds are named after, unless they hold the outcome."""
        sample = self.sample
        return [
            name
            for name in sample.columns
            if (its_pairs := [pair for pair in self.pairs if bounds.is_named_after(pair, name)])
            and sample.holds_numbers(name)
            and not names.says(name, names.OUTCOME, "^y$")
            and (self._has_named_outcome or bounds.is_centre(sample, its_pairs[0], name))
        ]

    @cached_property
    def _has_named_outcome(self) -> bool:
        return bool(self.named_outcomes or self.sample.named("^y$"))

    @cached_property
    def _plain(self) -> list[str]:
        """The measures that are no forecast, quantile, bound or error, nor from an earlier time."""
        sample = self.sample
        bare_models = [name for name in self.models if not names.topic(name)]
        return [
            name
            for name in dict.fromkeys(self.named_outcomes + sample.measures)
            if name in self.named_outcomes
            or not (
                name in self._centres + bare_models
                or names.says(name, names.FORECAST)
                or (self.pairs and (bounds.is_median(name) or bounds.is_quantile(name)))
                or self._is_aside(name)
                or self._is_derived(name)
            )
        ]
