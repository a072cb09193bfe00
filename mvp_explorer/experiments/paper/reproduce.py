"""Runs one experiment and judges it against the paper."""

from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from mvp_core._support.wording import counted
from mvp_core.errors import InputError
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.bands import exported_units
from mvp_explorer.experiments.paper.evidence import Check, Evidence
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS, Experiment, Request
from mvp_explorer.experiments.paper.trials import run_trials, trial_of
from mvp_explorer.experiments.run import run

MAX_TRIALS = 10_000


@dataclass(frozen=True)
class Reproduction:
    number: int
    request: Request
    variants: dict[str, Evidence]

    @property
    def experiment(self) -> Experiment:
        return EXPERIMENTS[self.number]

    @property
    def main(self) -> Evidence:
        return next(iter(self.variants.values()))

    @cached_property
    def checks(self) -> list[Check]:
        return self.experiment.checks(self.variants)

    @property
    def claims(self) -> list[Check]:
        """The checks of what the paper says."""
        return [check for check in self.checks if not check.is_ours]

    @property
    def verdict(self) -> str:
        if self.experiment.is_stand_in(self.main.first.setup.stream):
            return "stand-in data"
        outcomes = {check.holds for check in self.claims}
        return (
            "differs"
            if False in outcomes
            else "too few trials"
            if None in outcomes
            else "reproduced"
        )

    @property
    def sentence(self) -> str:
        held = sum(bool(check.holds) for check in self.claims)
        trials = counted(len(self.main.trials), "trial")
        said = (
            f"{self.verdict.capitalize()}: {held} of {len(self.claims)} claims hold, in {trials}."
        )
        if any(check.is_ours and not check.holds for check in self.checks):
            said += " A check of our own fails."
        return said

    @property
    def data(self) -> str:
        source = self.main.first.setup.stream.source
        if self.verdict == "stand-in data" and not source.startswith("Stand-in"):
            return f"Stand-in for the paper’s data. {source}"
        return source

    def check_table(self, ours: bool = False) -> pd.DataFrame:
        """The paper's claims, or else our own checks."""
        words = {True: "holds", False: "does not hold", None: "needs 5 trials"}
        chosen = [check for check in self.checks if check.is_ours == ours]
        rows = [(c.claim, c.published, c.recomputed, words[c.holds]) for c in chosen]
        first = "Our own check" if ours else "Claim"
        return pd.DataFrame(rows, columns=[first, "Published", "Recomputed", "Here"])

    def as_json(self) -> dict[str, Any]:
        return {
            "experiment": self.number,
            "data": self.data,
            "mode": "full" if self.request.full else "quick",
            "trials": len(self.main.trials),
            "verdict": self.verdict,
            **exported_units(self.main.first.setup.stream),
            "methods": self.main.figures(),
            "variants": {name: run.figures() for name, run in self.variants.items() if name},
            "checks": [vars(check) for check in self.checks],
        }


def reproduce(
    number: int, request: Request, context: Context, trials: int | None = None, n_jobs: int = -1
) -> Reproduction:
    """To stop it, raise from `context.progress`, which is called several times a second."""
    experiment = EXPERIMENTS[number]
    if request.origin not in (experiment.origins or ("stand-in",)):
        reason = "has no public data to fetch" if experiment.origins else "makes its own data"
        raise InputError(f"Experiment {number} {reason}.")
    if trials is None:
        trials = experiment.full_trials if request.full else experiment.quick_trials
    if not 1 <= trials <= MAX_TRIALS:
        raise InputError(f"The number of trials must be from 1 to {MAX_TRIALS:,}, not {trials}.")
    variants = experiment.settings(request, context)
    # The first trial runs here, where it can download, report progress and refuse bad data.
    firsts = {name: run(settings, context) for name, settings in variants.items()}
    done = [{name: trial_of(result) for name, result in firsts.items()}]
    with closing(run_trials(variants, range(1, trials), context, n_jobs, request.full)) as rest:
        for trial in rest:
            done += [trial] if trial else []
            context.progress(len(done) / trials, f"{len(done)} of {trials} trials")
    evidence = {name: Evidence(firsts[name], [trial[name] for trial in done]) for name in variants}
    return Reproduction(number, request, evidence)
