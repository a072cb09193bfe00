"""What a run shows, in words. Plain text throughout: whoever displays it escapes it."""

import numpy as np

from experiments.formats import amount, exact_percent, label, percent
from experiments.judging import (
    NOTABLE_UNBOUNDED,
    beyond_chance,
    failed_group,
    gaps,
    group_name,
    worst_group,
)
from experiments.run import Result
from experiments.settings import Settings
from mvp_core.metrics import chance_margin

SHARES = ("coverage", "worst_group_error", "unbounded_share")  # the metrics shown in percent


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


def differences(earlier: Settings, later: Settings) -> str:
    """How the earlier settings differ from the later ones."""
    others = {"data": f"other data ({earlier.data.title})", "groups": "other groups"}
    parts = []
    for name, value in earlier:
        if value != getattr(later, name) and name != "methods":
            words = {"None": "automatic", "True": "on", "False": "off"}.get(str(value), value)
            parts.append(others.get(name) or f"{Settings.model_fields[name].title} = {words}")
    return ", ".join(parts) or "the same settings"
