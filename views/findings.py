"""What a run shows, in words. Plain text throughout: whoever displays it escapes it."""

import numpy as np

from experiments.formats import amount, exact_percent, label, percent
from experiments.judging import (
    NOTABLE_UNBOUNDED,
    beyond_chance,
    eta_of,
    failed_group,
    gaps,
    group_name,
    worst_group,
)
from experiments.run import Result
from experiments.settings import Settings
from mvp_core import MVP, theory
from mvp_core.metrics import chance_margin, largest_tie_share
from mvp_core.registry import METHODS

SHARES = ("coverage", "worst_group_error", "unbounded_share")  # the metrics shown in percent
_HEAVY_TIES = 0.05
_SMALL_GROUP = 30


def figure_text(metric: str, value: float) -> str:
    if metric in SHARES:
        return percent(value, 1)
    return f"{value:.3f}" if metric == "calibration_error" and value == value else amount(value)


def headline(result: Result) -> str:
    """The one sentence on top of a run. It is as plain when MVP loses as when it wins."""
    methods = list(result.played)
    lead = next((name for name in ("mvp", "multiscale") if name in methods), methods[0])
    grouped = np.count_nonzero(result.group_sizes) > 1
    sentence = _about_groups(result, lead) if grouped else _about_everyone(result)
    vaguest = max(methods, key=lambda name: result.summaries[name].unbounded_share)
    share = result.summaries[vaguest].unbounded_share
    if share >= NOTABLE_UNBOUNDED:
        sentence += f", but {percent(share)} of {label(vaguest)}’s sets are unbounded"
    return sentence + "."


def _digits(result: Result) -> int:
    return int(result.settings.delta < 0.05)


def _about_everyone(result: Result) -> str:
    covered = ", ".join(
        f"{label(name)} {'covers ' * (index == 0)}{percent(summary.coverage, 1)}"
        for index, (name, summary) in enumerate(result.summaries.items())
    )
    level = not any(beyond_chance(result, name).any() for name in result.played)
    return f"Aiming at {exact_percent(result.target)}, {covered}" + ", all within chance" * level


def _about_groups(result: Result, lead: str) -> str:
    def covers(method: str, group: int) -> str:
        return percent(result.summaries[method].group_coverage[group], _digits(result))

    def error(method: str) -> float:
        return result.summaries[method].worst_group_error

    failed = {name: g for name in result.played if (g := failed_group(result, name)) is not None}
    if not failed:
        who = "Every method is" if len(result.played) > 1 else f"{label(lead)} is"
        return f"{who} within chance of the {exact_percent(result.target)} target in every group"
    rivals = [name for name in result.played if name != lead]
    shown = min(
        [name for name in rivals if name in failed] or [lead],
        key=lambda name: gaps(result, name)[failed[name]],
    )
    group, overall = failed[shown], result.summaries[shown].coverage
    sentence = f"{label(shown)} covers {covers(shown, 0)} overall"
    if group:
        link = "but" if abs(overall - result.target) < 0.02 else "and"
        sentence += f" {link} {covers(shown, group)} of {group_name(result, group)}"
    else:
        sentence += f", against a target of {exact_percent(result.target)}"
    if not rivals:
        return sentence
    own, best = worst_group(result, lead), min(rivals, key=error)
    if shown != lead:
        sentence += f"; {label(lead)}’s worst group gets {covers(lead, own)}"
    if len(failed) == len(rivals) and lead not in failed:
        return f"{sentence}, within chance of the target"
    smaller = result.group_sizes[[own, worst_group(result, best)]].min()
    margin = float(chance_margin(np.array([smaller]), result.settings.delta)[0])
    theirs = covers(best, worst_group(result, best))
    if error(best) < error(lead) - margin:
        return f"{sentence}, and {label(best)} does better: its worst group gets {theirs}"
    if error(best) <= error(lead) + margin:
        return f"{sentence}, within chance of {label(best)}’s worst ({theirs})"
    return sentence


def caveats(result: Result) -> list[str]:
    """What a reader must know about this run before trusting it."""
    settings, setup = result.settings, result.setup
    notes = []
    for group, size in zip(setup.groups, result.group_sizes, strict=True):
        if not size:
            reason = group.misfit(setup.stream.known) or f"no scored round has {group.describe()}"
            notes.append(f"The group “{group.name}” is empty and left out: {reason}.")
    notes = notes[:5] + [f"{len(notes) - 5} more groups are empty."] * (len(notes) > 5)
    if small := np.count_nonzero((result.group_sizes > 0) & (result.group_sizes < _SMALL_GROUP)):
        subject = "One group has" if small == 1 else f"{small} groups have"
        notes.append(f"{subject} under {_SMALL_GROUP} rounds, too few to judge coverage by.")
    for name in result.played:
        if issubclass(METHODS[name].cls, MVP) and (eta := eta_of(result, name)) >= theory.ETA_LIMIT:
            notes.append(f"η = {eta:.3g} is not below ½, so {label(name)}’s guarantee is off.")
    ties = largest_tie_share(setup.problem.scores[:100_000])
    if ties >= _HEAVY_TIES and not settings.jitter:
        notes.append(
            f"{percent(ties)} of the scores are tied at one value, which breaks the smoothness "
            "that MVP assumes. The remedy is to jitter the scores (--jitter)."
        )
    if settings.frozen and setup.stream.holdout:
        notes.append("Split conformal is not frozen here, because its own model keeps changing.")
    if "weighted" in result.played and setup.stream.weights is None:
        notes.append("This data has no known shift, so weighted split equals split conformal.")
    return notes


def circumstances(result: Result) -> list[str]:
    """Where the data came from, and the settings that were left to the data or to theory."""
    setup = result.setup
    run = f"{setup.rounds:,} rounds are scored, after a warm-up of {setup.problem.warm_up:,}."
    if result.settings.eta is None and "mvp" in result.played:
        run += f" MVP’s η from theory is {eta_of(result):.3g}."
    return [setup.stream.source, run]


def differences(earlier: Settings, later: Settings) -> str:
    """How the earlier settings differ from the later ones."""
    others = {"data": f"other data ({earlier.data.title})", "groups": "other groups"}
    parts = []
    for name, value in earlier:
        if value != getattr(later, name) and name != "methods":
            words = {"None": "automatic", "True": "on", "False": "off"}.get(str(value), value)
            parts.append(others.get(name) or f"{Settings.model_fields[name].title} = {words}")
    return ", ".join(parts) or "the same settings"
