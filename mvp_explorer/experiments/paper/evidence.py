"""An experiment's trials, summed up in the ways that its claims need."""

from dataclasses import dataclass

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_explorer.experiments.paper.trials import Trial
from mvp_explorer.experiments.run import Result

TARGET = 0.9
CLOSE = 0.01  # what "on target" is taken to mean, before sampling error


@dataclass(frozen=True)
class Check:
    claim: str
    published: str
    recomputed: str
    holds: bool | None  # None: too few trials to tell
    is_ours: bool = False  # the paper does not claim it, so it decides no verdict


@dataclass(frozen=True)
class Evidence:
    first: Result  # the first trial in full, for trajectories
    trials: list[Trial]

    @property
    def methods(self) -> list[str]:
        return list(self.first.runs)

    @property
    def group_names(self) -> tuple[str, ...]:
        return self.trials[0].group_names

    def values(self, method: str, figure: str) -> Floats:
        """One entry per trial: a number, or for the `group_…` figures a row of them."""
        return np.array([getattr(trial.summaries[method], figure) for trial in self.trials])

    def mean(self, method: str, figure: str) -> float:
        return float(self.values(method, figure).mean())

    def group_medians(self, method: str, figure: str = "group_coverage") -> Floats:
        return np.median(self.values(method, figure), axis=0)

    def margins(self) -> Floats:
        """Per group: how far coverage may be from the target and still count as on it.

        That is `CLOSE` plus two standard errors of a mean over independent rounds and trials.
        """
        rounds = self.values(self.methods[0], "group_sizes").sum(axis=0)
        return CLOSE + 2 * np.sqrt(TARGET * (1 - TARGET) / np.maximum(rounds, 1))

    def group_gaps(self, method: str) -> Floats:
        return np.nan_to_num(self.group_medians(method) - TARGET)

    def on_target(self, method: str) -> bool:
        return bool(abs(self.mean(method, "coverage") - TARGET) <= self.margins()[0])

    def on_target_in_groups(self, method: str) -> bool:
        return bool((np.abs(self.group_gaps(method)) <= self.margins()).all())

    def group_range(self, method: str) -> str:
        medians = self.group_medians(method)
        return f"{np.nanmin(medians):.3f} to {np.nanmax(medians):.3f}"

    def figures(self) -> dict[str, dict[str, float]]:
        """Every figure of every method as JSON holds it, averaged over the trials."""
        return {
            method: {
                name: float(np.mean([trial.exported[method][name] for trial in self.trials]))
                for name in figures
            }
            for method, figures in self.trials[0].exported.items()
        }
