"""Each scene's title: one short claim that follows from the run."""

import math

import numpy as np

from experiments.formats import GIVEN, percent
from lessons.talk.decision import narrower, steadier
from lessons.talk.runs import Story
from lessons.talk.standing import Standing, slack
from lessons.talk.words import NAMES, capital, like

_SAME_WIDTH = 0.01


def promise(story: Story) -> str:
    words = story.words
    if words.about_labels:
        return f"We promise that {words.odds} shortlists hold the right label."
    event = "flights arrive" if words.about_flights else "outcomes fall"
    return f"We promise that {words.odds} {event} inside our range."


def average(story: Story) -> str:
    today = story.today
    share = percent(today.overall, 1)
    if today.broken[0]:
        return f"Even on average, the promise is broken: only {share}."
    if today.useless:
        return f"We get {share}, but {_endless(story, today)}."
    if today.wasteful[0]:
        return f"On average, the promise is more than kept: {share}."
    if today.overall < today.target - slack(today.target):
        return f"On average we get {share}: short, but that may be luck."
    return f"On average, the promise is kept: {share}."


def hidden_group(story: Story) -> str:
    today = story.today
    group = story.today.let_down
    if group is None:
        return f"No group is clearly let down: the lowest gets {_lowest(story, today)}."
    if not group:
        return f"No one group is to blame: the lowest gets {_lowest(story, today)}."
    who = story.words.group_in_a_sentence(group)
    share = story.words.share(today.coverage[group])
    if today.broken[0]:
        return f"It is worse still for {who}: only {share}."
    return f"But for {who} it is broken: only {share}."


def cautious_fix(story: Story) -> str:
    safe = story.standings["conservative"]
    today = story.today
    if safe.useless:
        return f"The cautious fix goes too far: {_endless(story, safe)}."
    if safe.let_down is not None:
        return f"The cautious fix is not enough: {_let_down(story, safe)}."
    start = "The cautious fix mends that" if today.broken.any() else "The cautious fix holds too"
    if not today.useless and _change(safe, today) > _SAME_WIDTH:
        wider = f"{story.words.wider} {story.words.range}s"
        return f"{start}, but with {_change(safe, today):.0%} {wider}."
    return f"{start}, but overshoots." if safe.wasteful.any() else f"{start}, with no clear waste."


def mvp(story: Story) -> str:
    own = story.standings["mvp"]
    words = story.words
    if own.let_down is not None:
        return f"MVP learns, but falls short: {_let_down(story, own)}."
    if own.useless:
        return f"MVP learns from its misses, but {_endless(story, own)}."
    if not story.groups:
        return f"MVP learns from its misses, and gets {percent(own.overall, 1)}."
    low, high = (words.share(end(own.coverage[story.groups])) for end in (np.min, np.max))
    span = low if low == high else f"{low} to {high}"
    return f"MVP learns from its misses: every group gets {span}."


def cost(story: Story) -> str:
    own = story.standings["mvp"]
    today = story.today
    words = story.words
    for one in (own, today):
        if one.useless:
            return f"With {NAMES[one.method]}, {_endless(story, one)}."
    extra = own.widths - today.widths
    ranges = f"{words.range}s"
    if extra[0] < 0 and own.broken[0]:
        return f"MVP’s {ranges} are {words.narrower}, but they break the promise."

    def by(group: int, unit: bool = True) -> str:
        """In the data's unit if that is one plain word."""
        if words.unit.isalpha() or not today.widths[group] > 0:
            return like(today.width, abs(extra[group])) + f" {words.unit}" * unit
        return f"{abs(extra[group]) / today.widths[group]:,.0%}"

    group = dearest_group(story)
    who = words.group_in_a_sentence(group or 0)
    if abs(_change(own, today)) <= _SAME_WIDTH:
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
    today = story.today
    extra = np.nan_to_num(story.standings["mvp"].widths - today.widths)
    group = max([0, *story.groups], key=lambda index: extra[index])
    return group if extra[group] > max(extra[0], 0) + 0.05 * today.width else None


def failure(story: Story) -> str:
    own = story.standings["mvp"]
    share = story.words.share(own.worst_spell)
    if not own.bad_spell:
        return f"MVP’s worst spell is {share}, which luck alone could explain."
    if own.spells.argmin() < story.spell_length / 4:
        return f"MVP is slow to start: only {share} at first."
    return f"But MVP can fail for a while: {share} in its worst spell."


def mend(story: Story) -> str:
    plain = story.standings["mvp"]
    own = story.standings["adaptive"]
    before, after = (story.words.share(one.worst_spell) for one in (plain, own))
    if own.useless:
        return f"Adaptive MVP is no cure: {_endless(story, own)}."
    if not own.mends(plain):
        verb = (
            "helps only a little" if own.worst_spell > plain.worst_spell else "does not mend that"
        )
        return f"Adaptive MVP {verb}: {after} at worst, against {before}."
    verb = "softens" if own.bad_spell else "mends"
    return f"Adaptive MVP {verb} that: {after} at worst, up from {before}."


def price(story: Story, promised: int) -> str:
    one = story.prices[promised]
    words = story.words
    if one.useless:
        return f"Promise {promised}%, and {_endless(story, one)}."
    if one.broken[0]:
        return f"Promise {promised}%, and only {percent(one.overall, 1)} is delivered."
    return f"A promise of {promised}% takes {words.range}s of {words.width(one.width)}."


def decision(story: Story) -> str:
    choice = story.choice
    words = story.words
    name = NAMES[choice.method]
    if story.out_of_reach:
        return f"Promise less than {words.target}, or collect more {words.cases}."
    if choice.broken.any():
        return f"No method keeps the whole promise. {capital(name)} is the best bet."
    if story.too_short:
        return f"Use {name} for now, and collect more {words.cases}."
    if choice.method == GIVEN:
        return "Your own method is enough here."
    return "The standard method is enough here." if choice.method == "split" else f"Use {name}."


def reason(story: Story) -> str:
    """Why the choice, and not what the audience would use otherwise."""
    choice = story.choice
    today = story.today
    words = story.words
    if choice.let_down is not None and not story.out_of_reach:
        return f"It still gives only {_let_down(story, choice)}."
    if story.too_short:
        rounds = story.result.setup.rounds
        alike = " that hit and miss together" * bool(story.result.effective_sizes()[0] < rounds / 2)
        return f"{rounds:,} {words.cases}{alike} are too few to check a promise of {words.target}."
    if story.out_of_reach:
        return f"Every method breaks it, or gives many {words.range}s that rule nothing out."
    kept = "It keeps the promise" + " for every group" * bool(story.groups)
    if choice.coverage[story.lowest_group(choice)] < choice.target - slack(choice.target):
        kept += ", give or take luck"
    if choice is today:
        return f"{kept}, and no other method is clearly better."
    if today.useless:
        return f"{kept}, with {words.range}s that say something."
    if steadier(choice, today):
        return f"{kept}, and holds up better in a bad spell."
    if narrower(choice, today):
        return f"{kept}, with {-_change(choice, today):.0%} {words.narrower} {words.range}s."
    if today.broken.any():
        return f"{kept}. {capital(NAMES[today.method])} does not."
    return f"{kept}, with the best balance of bad spells and width."


def _change(one: Standing, before: Standing) -> float:
    if before.width > 0:
        return one.width / before.width - 1
    return math.nan if one.width > 0 else 0.0


def _endless(story: Story, one: Standing) -> str:
    return f"{percent(one.unbounded)} of {story.words.range}s rule nothing out"


def _lowest(story: Story, one: Standing) -> str:
    return story.words.share(one.coverage[story.groups].min())


def _let_down(story: Story, one: Standing) -> str:
    group = one.let_down or 0
    whom = f"for {story.words.group_in_a_sentence(group)}" if group else "overall"
    return f"{story.words.share(one.coverage[group])} {whom}"
