"""A stream that its user describes, and whose truth is therefore known."""

from typing import Literal

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats
from mvp_core._support.wording import listed
from mvp_core.groups import EVERYONE, ROUND
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.scenario import NO, RANDOM_SHARE, YES, Event, ScenarioOptions, Trait
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import PREDICTION, Stream
from mvp_explorer.data.truth import Truth

# Each part has random draws of its own, so that a change to one leaves the others as they were.
_NOISE, _TRAITS, _RANDOM_GROUPS, _PREDICTIONS = range(4)
_LONGEST_WARM_UP = 200
_NO_OR_YES = pd.CategoricalDtype([NO, YES])


class Scenario(ScenarioOptions):
    title = "Your own scenario"
    holds_only_public_data = True
    is_simulated = True
    kind: Literal["scenario"] = "scenario"

    def seconds_to_load(self) -> float:
        return 1e-3 + (1e-4 + 1e-8 * self.rounds) * (10 + self.extra_groups)

    def load(self, context: Context) -> Stream:
        members = {
            trait.name: self._rng(_TRAITS, index).random(self.rounds) < trait.share
            for index, trait in enumerate(self.traits)
        }
        truth = self._truth(members)
        members |= {
            name: self._rng(_RANDOM_GROUPS, index).random(self.rounds) < RANDOM_SHARE
            for index, name in enumerate(self.random_names)
        }
        features: dict[str, object] = {
            name: pd.Categorical.from_codes(has.view(np.int8), dtype=_NO_OR_YES, validate=False)
            for name, has in members.items()
        }
        predictions = self._rng(_PREDICTIONS).uniform(20, 30, self.rounds)
        numbers = np.arange(1, self.rounds + 1)
        return Stream(
            title=self.title,
            source=self._description(),
            sets=Intervals(predictions + truth.errors(self._rng(_NOISE)), predictions, predictions),
            features=pd.DataFrame({**features, PREDICTION: predictions, ROUND: numbers}),
            unit="units of y",
            groups=self.groups,
            warm_up=min(self.rounds // 10, _LONGEST_WARM_UP),
            truth=truth,
        )

    def _rng(self, *part: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=part))

    def _truth(self, members: dict[str, Bools]) -> Truth:
        bias = np.zeros(self.rounds)
        spread = np.ones(self.rounds)
        for trait in self.traits:
            bias += trait.bias * members[trait.name]
            spread *= np.where(members[trait.name], trait.noise, 1)
        for event in self.events:
            is_hit = True if event.who == EVERYONE else members[event.who]
            spread *= np.where(is_hit, self._factors(event), 1)
        return Truth(self.shape, bias, spread)

    def _factors(self, event: Event) -> Floats:
        passed = np.arange(self.rounds) / self.rounds - event.time
        if event.pace == "suddenly":
            return np.where(passed >= 0, event.size, 1)
        return 1 + (event.size - 1) * np.maximum(passed, 0) / (1 - event.time)

    def _description(self) -> str:
        sentences = [f"Simulated, with {self.shape} noise."]
        sentences += map(_about_trait, self.traits)
        sentences += [
            f"After round {round(event.time * self.rounds):,}, the noise of “{event.who}” is "
            f"{event.pace} multiplied by {event.size:g}."
            for event in self.events
        ]
        return " ".join(sentences)


def _about_trait(trait: Trait) -> str:
    effects = [f"multiplies the noise by {trait.noise:g}"]
    if trait.bias:
        effects.append(f"adds {trait.bias:g} to the outcome")
    return f"{100 * trait.share:g}% of the rounds are “{trait.name}”, which {listed(effects)}."
