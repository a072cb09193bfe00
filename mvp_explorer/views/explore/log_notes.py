"""What a run suggests about a forecast log's length, delays, limits and sides. Plain text."""

import numpy as np

from mvp_core._support.wording import listed
from mvp_core.evaluation.verdicts import looks_short
from mvp_core.scores.sets import Intervals
from mvp_explorer.experiments.formats import GIVEN, label, percent
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup

_SHORT_LOG = 1000  # scored rounds
_VERY_SHORT_LOG = 300
_MANY_AWAITED = 5  # outcomes at once
_STEPS = {"aci": "gamma", "gcaci": "lr", "tracker": "lr", "dtaci": "", "pogo": ""}


def log_notes(result: Result) -> list[str]:
    notes = [_short_history(result), _suited_steps(result), _overshooting(result)]
    notes += [_unplayed(result), _drift(result)]
    sets = result.setup.stream.sets
    adjustable = result.setup.stream.columns.keys() & {"actual", "target"}
    if isinstance(sets, Intervals) and adjustable and sets.side == "both":
        notes += [_floor(result, sets), _lopsided(result, sets)]
    return list(filter(None, notes))


def _short_history(result: Result) -> str:
    mvp = result.verdicts.get("mvp")
    rounds = result.setup.rounds
    if not mvp or rounds >= _SHORT_LOG:
        return ""
    if rounds >= _VERY_SHORT_LOG and not looks_short(mvp.overall, mvp.target):
        return ""
    return (
        f"MVP starts from the narrowest set and needs some hundreds of rows to settle; here "
        f"{rounds:,} are scored. On a history this short, use Adaptive MVP (--method adaptive)."
    )


def _reduced_steps(result: Result) -> dict[str, float]:
    """By method, the steps that were left automatic and are below the usual ones."""
    steps = result.setup.steps(result.settings)
    return {
        method: steps[name]
        for method in result.runs
        if (name := _STEPS.get(method))
        and getattr(result.settings, name) is None
        and steps[name] < Settings.model_fields[name].default
    }


def _suited_steps(result: Result) -> str:
    steps = [
        f"{label(method)} takes a step of {step:g} (--{_STEPS[method]})"
        for method, step in _reduced_steps(result).items()
    ]
    if not steps:
        return ""
    count = result.setup.awaited
    note = f"{count:,} outcomes are awaited at once, so {listed(steps)}, lest it overshoot."
    window = result.setup.steps(result.settings)["lookback"]
    if "aci" in result.runs and result.settings.lookback is None:
        note += f" ACI looks back over {window:,} scores (--lookback)."
    return note


def _overshooting(result: Result) -> str:
    reactive = [name for name in result.runs if name in _STEPS.keys() - _reduced_steps(result)]
    if not reactive or not result.setup.timing.delayed:
        return ""
    if _usually_awaited(result.setup) < _MANY_AWAITED:
        return ""
    flags = sorted({f"--{_STEPS[name]}" for name in reactive if _STEPS[name]})
    note = (
        f"Several outcomes are awaited at any time. By the published rule, "
        f"{' and '.join(map(label, reactive))} will correct once for each of them, too late, and "
        "can overshoot."
    )
    if flags:
        note += f" A smaller step helps ({', '.join(flags)})."
    return note


@remembered
def _usually_awaited(setup: Setup) -> int:
    """The median number of forecasts whose outcomes have yet to come."""
    return int(np.median(np.cumsum(np.where(setup.schedule.events < 0, -1, 1))))


def _unplayed(result: Result) -> str:
    count = len(result.setup.schedule.unplayed)
    if not count:
        return ""
    return f"{count:,} rows with no outcome fall within the warm-up, and get no set."


def _drift(result: Result) -> str:
    stream = result.setup.stream
    spread = getattr(stream.sets, "spread", 1.0)
    if stream.error_scale != "shared" or not np.ptp(spread):
        return ""
    return (
        "The errors grow or shrink more than fourfold from where they began, so the scale follows "
        "them, for every method alike."
    )


def _floor(result: Result, sets: Intervals) -> str:
    if sets.floor > -np.inf or sets.outcomes.min() < 0:
        return ""
    for name, run in result.runs.items():
        lower, _ = sets.bounds(run.raw_thresholds)
        if name != GIVEN and np.mean((lower < 0) & (lower > -np.inf)) > 0.01:
            return (
                "No outcome is negative, but some lower bounds are. If none can be, a floor of 0 "
                "(--floor 0) cuts the sets there at no cost in coverage."
            )
    return ""


def _lopsided(result: Result, sets: Intervals) -> str:
    name, run = next(iter(result.runs.items()))
    missed = ~run.scored.covered
    scored = result.setup.scored
    high = (sets.outcomes > sets.anchors[: len(sets.outcomes)])[scored]
    above = float(np.mean(missed & high))
    below = float(np.mean(missed & ~high))
    if missed.sum() < 30 or min(above, below) > 0.1 * (above + below):
        return ""
    return (
        f"The misses are lopsided: {percent(above)} of outcomes are above {label(name)}’s sets and "
        f"{percent(below)} below. If one side is what matters, ask for that bound alone "
        "(--side upper or --side lower)."
    )
