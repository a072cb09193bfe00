"""Each scene's title: one short claim that follows from the run."""

import math

import numpy as np

from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import Verdict, looks_short
from mvp_explorer.experiments.by_width import WidthBins
from mvp_explorer.experiments.formats import GIVEN, percent
from mvp_explorer.lessons.talk.decision import improves_worst_stretch, narrower, steadier
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.lessons.talk.vocabulary import NAMES, capital, like

_SAME_WIDTH = 0.01


def promise(story: Story) -> str:
    words = story.words
    if words.about_labels:
        return f"We promise that {words.odds} shortlists hold the right label."
    event = "flights arrive" if words.about_flights else "outcomes fall"
    return f"We promise that {words.odds} {event} inside our range."


def average(story: Story) -> str:
    baseline = story.baseline
    share = percent(baseline.overall, 1)
    if baseline.short[0]:
        return f"Even on average, the promise is broken: only {share}."
    if baseline.too_many_unbounded:
        return f"We get {share}, but {_ruling_nothing_out(story, baseline)}."
    if baseline.over_covered[0]:
        return f"On average, the promise is more than kept: {share}."
    if looks_short(baseline.overall, baseline.target):
        return f"On average we get {share}: short, but that may be luck."
    return f"On average, the promise is kept: {share}."


def hidden_group(story: Story) -> str:
    baseline = story.baseline
    group = story.baseline.worst_failing_group
    if group is None:
        return f"No group is clearly let down: the lowest gets {_lowest(story, baseline)}."
    if not group:
        return f"No one group is to blame: the lowest gets {_lowest(story, baseline)}."
    who = story.words.group_in_a_sentence(group)
    share = story.words.share(baseline.coverage[group])
    if baseline.short[0]:
        return f"It is worse still for {who}: only {share}."
    return f"But for {who} it is broken: only {share}."


def cautious_fix(story: Story) -> str:
    safe = story.verdicts["conservative"]
    baseline = story.baseline
    if safe.too_many_unbounded:
        return f"The cautious fix goes too far: {_ruling_nothing_out(story, safe)}."
    if safe.worst_failing_group is not None:
        return f"The cautious fix is not enough: {_worst_failure(story, safe)}."
    start = "The cautious fix mends that" if baseline.short.any() else "The cautious fix holds too"
    if not baseline.too_many_unbounded and _change(safe, baseline) > _SAME_WIDTH:
        wider = f"{story.words.wider} {story.words.range}s"
        return f"{start}, but with {_change(safe, baseline):.0%} {wider}."
    return (
        f"{start}, but overshoots." if safe.over_covered.any() else f"{start}, with no clear waste."
    )


def mvp(story: Story) -> str:
    verdict = story.verdicts["mvp"]
    words = story.words
    if verdict.worst_failing_group is not None:
        return f"MVP learns, but falls short: {_worst_failure(story, verdict)}."
    if verdict.too_many_unbounded:
        return f"MVP learns from its misses, but {_ruling_nothing_out(story, verdict)}."
    if not story.groups:
        return f"MVP learns from its misses, and gets {percent(verdict.overall, 1)}."
    low, high = (words.share(end(verdict.coverage[story.groups])) for end in (np.min, np.max))
    span = low if low == high else f"{low} to {high}"
    return f"MVP learns from its misses: every group gets {span}."


def cost(story: Story) -> str:
    mvp = story.verdicts["mvp"]
    baseline = story.baseline
    words = story.words
    for verdict in (mvp, baseline):
        if verdict.too_many_unbounded:
            return f"With {NAMES[verdict.method]}, {_ruling_nothing_out(story, verdict)}."
    extra = mvp.widths - baseline.widths
    ranges = f"{words.range}s"
    if extra[0] < 0 and mvp.short[0]:
        return f"MVP’s {ranges} are {words.narrower}, but they break the promise."

    def by(group: int, unit: bool = True) -> str:
        """In the data's unit if that is one plain word."""
        if words.unit.isalpha() or not baseline.widths[group] > 0:
            figure = like(baseline.width, abs(extra[group]))
            return f"{figure} {words.unit}" if unit else figure
        return f"{abs(extra[group]) / baseline.widths[group]:,.0%}"

    group = dearest_group(story)
    who = words.group_in_a_sentence(group or 0)
    if abs(_change(mvp, baseline)) <= _SAME_WIDTH:
        if group is None:
            return f"MVP costs nothing: its {ranges} are no {words.wider} on average."
        return f"MVP costs nothing on average, but is {by(group)} {words.wider} for {who}."
    if extra[0] < 0:
        return f"MVP’s gain: {ranges} {by(0)} {words.narrower}" + (
            f", but not for {who}." if group else "."
        )
    most = f", {by(group, unit=False)} for {who}" if group else ""
    return f"MVP’s cost: {ranges} {by(0)} {words.wider}{most}."


def dearest_group(story: Story) -> int | None:
    """The group whose sets MVP widens most, if by clearly more than the rest."""
    baseline = story.baseline
    extra = np.nan_to_num(story.verdicts["mvp"].widths - baseline.widths)
    group = max([0, *story.groups], key=lambda index: extra[index])
    return group if extra[group] > max(extra[0], 0) + 0.05 * baseline.width else None


def by_width(story: Story, rival: WidthBins, mvp: WidthBins) -> str:
    words = story.words
    shown = rival if rival.is_uneven else mvp
    ranges = f"{words.range}s"
    whose = f"{NAMES[shown.method]}’s"
    if shown.worst_failing_bin == 0:
        which = capital(f"{whose} {words.narrowest} {ranges}")
    else:
        which = f"Some of {whose} {ranges}"
    start = f"{which} get only {words.share(shown.coverage[shown.short].min())}."
    if shown is mvp:
        return start
    if mvp.short.any():
        return f"{start} Some of MVP’s get {words.share(mvp.coverage[mvp.short].min())}."
    return f"{start} MVP’s do not dip."


def failure(story: Story) -> str:
    verdict = story.verdicts["mvp"]
    share = story.words.share(verdict.lowest_stretch)
    if not verdict.stretch_is_short:
        return f"MVP’s worst spell is {share}, which luck alone could explain."
    if story.stretches("mvp").argmin() < STRETCH / 4:
        return f"MVP is slow to start: only {share} at first."
    return f"But MVP can fail for a while: {share} in its worst spell."


def adaptive(story: Story) -> str:
    plain = story.verdicts["mvp"]
    extension = story.verdicts["adaptive"]
    if extension.too_many_unbounded:
        return f"Adaptive MVP is no cure: {_ruling_nothing_out(story, extension)}."
    before = story.words.share(plain.lowest_stretch)
    after = story.words.share(extension.lowest_stretch)
    if improves_worst_stretch(extension, plain):
        verb = "softens" if extension.stretch_is_short else "mends"
        return f"Adaptive MVP {verb} that: {after} at worst, up from {before}."
    helps = extension.lowest_stretch > plain.lowest_stretch
    verb = "helps only a little" if helps else "does not mend that"
    return f"Adaptive MVP {verb}: {after} at worst, against {before}."


def price(story: Story, promised: int) -> str:
    verdict = story.prices[promised]
    words = story.words
    if verdict.too_many_unbounded:
        return f"Promise {promised}%, and {_ruling_nothing_out(story, verdict)}."
    if verdict.short[0]:
        return f"Promise {promised}%, and only {percent(verdict.overall, 1)} is delivered."
    return f"A promise of {promised}% takes {words.range}s of {words.width(verdict.width)}."


def decision(story: Story) -> str:
    recommendation = story.recommendation
    words = story.words
    name = NAMES[recommendation.method]
    if story.out_of_reach:
        return f"Promise less than {words.target}, or collect more {words.cases}."
    if recommendation.short.any():
        return f"No method keeps the whole promise. {capital(name)} is the best bet."
    if story.too_short:
        return f"Use {name} for now, and collect more {words.cases}."
    if recommendation.method == GIVEN:
        return "Your own method is enough here."
    return (
        "The standard method is enough here."
        if recommendation.method == "split"
        else f"Use {name}."
    )


def reason(story: Story) -> str:
    """Why the recommendation, and not what the audience would use otherwise."""
    chosen = story.recommendation
    baseline = story.baseline
    words = story.words
    if chosen.worst_failing_group is not None and not story.out_of_reach:
        return f"It still gives only {_worst_failure(story, chosen)}."
    if story.too_short:
        rounds = story.result.setup.rounds
        cases = f"{rounds:,} {words.cases}"
        if story.result.effective_sizes[0] < rounds / 2:
            cases += " that hit and miss together"
        return f"{cases} are too few to check a promise of {words.target}."
    if story.out_of_reach:
        return f"Every method breaks it, or gives many {words.range}s that rule nothing out."
    kept = "It keeps the promise"
    if story.groups:
        kept += " for every group"
    if looks_short(chosen.coverage[story.lowest_group(chosen)], chosen.target):
        kept += ", give or take luck"
    if chosen is baseline:
        return f"{kept}, and no other method is clearly better."
    if baseline.too_many_unbounded:
        return f"{kept}, with {words.range}s that say something."
    if steadier(chosen, baseline):
        return f"{kept}, and holds up better in a bad spell."
    if narrower(chosen, baseline):
        return f"{kept}, with {-_change(chosen, baseline):.0%} {words.narrower} {words.range}s."
    if baseline.short.any():
        return f"{kept}. {capital(NAMES[baseline.method])} does not."
    return f"{kept}, with the best balance of bad spells and width."


def _change(verdict: Verdict, before: Verdict) -> float:
    if before.width > 0:
        return verdict.width / before.width - 1
    return math.nan if verdict.width > 0 else 0.0


def _ruling_nothing_out(story: Story, verdict: Verdict) -> str:
    return f"{percent(verdict.unbounded_share)} of {story.words.range}s rule nothing out"


def _lowest(story: Story, verdict: Verdict) -> str:
    return story.words.share(verdict.coverage[story.groups].min())


def _worst_failure(story: Story, verdict: Verdict) -> str:
    group = verdict.worst_failing_group or 0
    whom = f"for {story.words.group_in_a_sentence(group)}" if group else "overall"
    return f"{story.words.share(verdict.coverage[group])} {whom}"
