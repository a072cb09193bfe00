"""The talk's scenes in order, each with its caption and the presenter's notes."""

from dataclasses import dataclass

import numpy as np

from mvp_core._support.wording import listed
from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.experiments.formats import GIVEN, percent
from mvp_explorer.lessons.talk import claims
from mvp_explorer.lessons.talk.story import PROMISES, Story
from mvp_explorer.lessons.talk.vocabulary import NAMES, capital, number
from mvp_explorer.views.common.markup import joined
from mvp_explorer.views.present import by_width, cases, choices, groups, stretches

_ABOUT_THE_MODEL = (
    " Here MVP and Adaptive MVP also get a model of the errors, which learns their size and any "
    "bias. The standard method and the cautious fix do not, so part of the gain may be the model’s."
)


@dataclass(frozen=True)
class Scene:
    """All but `picture` is plain text, unless it is `Html`."""

    name: str
    method: str  # whose colour it has
    title: str
    caption: str
    picture: str
    notes: str


def scenes(story: Story) -> list[Scene]:
    """A scene is left out where the run has nothing for it to show."""
    chosen = [_promise, _average]
    if story.groups:
        chosen += [_hidden_group, _cautious_fix]
    chosen += [_mvp, _cost]
    if story.by_width:
        chosen.append(_by_width)
    if story.has_stretches:
        chosen.append(_failure)
    if story.verdicts["mvp"].stretch_is_short:
        chosen.append(_adaptive)
    chosen += [_price, _decision]
    return [scene(story) for scene in chosen]


def _promise(story: Story) -> Scene:
    words = story.words
    baseline = story.baseline
    sample = cases.sample(story)
    hits = story.result.runs[baseline.method].scored.covered[sample].sum()
    if words.about_flights:
        start = "As a plane leaves New York, we say when it will arrive. "
    elif words.about_labels:
        start = "Each card is the model’s shortlist for one case. "
    else:
        start = words.one_sided
    made = (
        "These ranges are the ones in the file."
        if baseline.method == GIVEN
        else f"The standard method (split conformal prediction) sizes each {words.range} from "
        "past errors."
    )
    return Scene(
        "promise",
        baseline.method,
        claims.promise(story),
        f"{start}Of these {len(sample)} typical {words.cases}, {hits} are inside.",
        cases.cases(story),
        f"A single guess is often wrong, so we give a {words.range} and say how often it will "
        f"hold. Count the misses with the room. {made} These {words.cases} are spread evenly over "
        "the data, and chosen to miss as often as all do. "
        f"Data: {story.result.setup.stream.source}",
    )


def _average(story: Story) -> Scene:
    return Scene(
        "average",
        story.baseline.method,
        claims.average(story),
        f"Each dot is 1% of the {story.words.cases}. {_priced(story, story.baseline)}",
        cases.hundred(story, story.baseline),
        "A promise like this can be checked: count how often it held. Most reports stop at this "
        f"number. Ask whether the room would sign it off. {story.result.setup.timing.text}",
    )


def _hidden_group(story: Story) -> Scene:
    return Scene(
        "groups",
        story.baseline.method,
        claims.hidden_group(story),
        f"The share inside their {story.words.range}. {_priced(story, story.baseline)}"
        + _left_out(story)
        + _hindsight(story),
        groups.coverage_bars(story, story.baseline),
        f"The same {story.words.range}s, counted group by group. A red bar is short by more than "
        "luck explains; a striped one gets more than it was promised. An average can hide "
        "both. Ask: which of our customers would be on the left?",
    )


def _cautious_fix(story: Story) -> Scene:
    safe = story.verdicts["conservative"]
    return Scene(
        "cautious",
        safe.method,
        claims.cautious_fix(story),
        f"It always plans for the hardest group. {_priced(story, safe, story.baseline)}",
        groups.coverage_bars(story, safe),
        f"A case can be in several groups. The cautious fix works out a {story.words.range} for "
        "each and takes the widest. A striped bar is caution that nobody asked for, and it is "
        "paid for in width: a wider answer is a less useful one.",
    )


def _mvp(story: Story) -> Scene:
    each = " for each group" if story.groups else ""
    rival = story.verdicts["conservative"] if story.groups else story.baseline
    verdict = story.verdicts["mvp"]
    return Scene(
        "mvp",
        verdict.method,
        claims.mvp(story),
        f"Multivalid prediction keeps score{each}{_on_a_model(story)}. "
        + _priced(story, verdict, rival)
        + (
            " Exact forecasts lift some bars, at no cost." if story.result.setup.exact.any() else ""
        ),
        groups.coverage_bars(story, verdict) if story.groups else cases.hundred(story, verdict),
        "MVP keeps the same forecasts. It counts hits and misses for "
        f"each group, and widens or narrows the next {story.words.range} to even the books. It "
        "needs the outcomes to come back, and looks after only the groups that we name."
        + (_ABOUT_THE_MODEL if story.result.setup.has_error_model else ""),
    )


def _cost(story: Story) -> Scene:
    words = story.words
    return Scene(
        "cost",
        "mvp",
        claims.cost(story),
        f"The average {words.range} in {words.unit}: MVP against {NAMES[story.baseline.method]}.",
        groups.width_bars(story),
        "MVP does not make the forecasts better. It moves width to where they are less sure. A "
        f"wide {words.range} for one group is a finding: there the forecast needs work.",
    )


def _by_width(story: Story) -> Scene:
    words = story.words
    assert story.by_width
    rival, mvp = story.by_width
    about_aci = (
        " The popular rival is adaptive conformal inference (ACI). It widens after a miss and "
        "narrows after a hit, which keeps its average right."
    )
    return Scene(
        "by-width",
        "mvp",
        claims.by_width(story, rival, mvp),
        f"The share of {words.cases} inside their {words.range}, by its size in {words.unit}. "
        "Red is too few; stripes are waste.",
        by_width.width_columns(story, story.by_width),
        f"People act on a tight {words.range}, so it must be as safe as a loose one. A method can "
        "keep its promise on average by missing often with the one and seldom with the other. MVP "
        "also keeps score for each size of margin that it has used."
        + (about_aci if rival.method == "aci" else ""),
    )


def _failure(story: Story) -> Scene:
    words = story.words
    baseline = story.baseline
    return Scene(
        "stretch",
        "mvp",
        claims.failure(story),
        f"The share inside their {words.range}, of {STRETCH} {words.cases} in a row.",
        stretches.over_time(story, story.verdicts["mvp"]),
        "MVP’s promise is for the long run. It starts from nothing and never forgets, so it is "
        "slow at first, and slow when the world changes at once. Some wobble is luck. In its own "
        f"worst spell, {NAMES[baseline.method]} gets {words.share(baseline.lowest_stretch)}.",
    )


def _adaptive(story: Story) -> Scene:
    plain = story.verdicts["mvp"]
    verdict = story.verdicts["adaptive"]
    return Scene(
        "adaptive",
        verdict.method,
        claims.adaptive(story),
        f"Our extension also watches the latest errors. {_priced(story, verdict, plain)}",
        stretches.over_time(story, plain, verdict),
        "Adaptive MVP is this project’s extension, and no part of the published method. It "
        "guesses the next error from the groups and the latest errors, and then evens the books "
        "as MVP does. No method can see a shock before its first outcomes come back.",
    )


def _price(story: Story) -> Scene:
    def delivered(promise: int) -> str:
        verdict = story.prices[promise]
        text = f"{capital(NAMES[verdict.method])} then delivers {percent(verdict.overall, 1)}"
        if story.groups:
            text += f", and {percent(verdict.coverage[story.groups].min(), 1)} in the worst group"
        return f"{text}{story.words.unbounded_note(verdict.unbounded_share)}."

    return Scene(
        "price",
        story.priced_method,
        joined(choices.at_stop(story, p, claims.price(story, p)) for p in PROMISES),
        joined(choices.at_stop(story, p, delivered(p)) for p in PROMISES),
        choices.price_columns(story),
        "Ask the room how sure it wants to be, and drag the slider there, or press + and −. Each "
        "stop is a whole run on the same data. How much to promise is a business decision: what "
        f"does a miss cost, and what does a wider {story.words.range}?",
    )


def _decision(story: Story) -> Scene:
    unchecked = "" if story.groups else " No group was large enough to check, or none was named."
    return Scene(
        "decision",
        story.recommendation.method,
        claims.decision(story),
        claims.reason(story),
        choices.key_numbers(story),
        "The rule: take the simplest method that lets no group down, unless another holds up "
        "clearly better in a bad spell, or is a tenth narrower. These figures are one run on past "
        f"data, and say nothing about any single case.{unchecked} Next step: name the groups that "
        "matter, run the method beside today’s, and keep counting the misses.",
    )


def _priced(story: Story, verdict: Verdict, rival: Verdict | None = None) -> str:
    text = story.words.price(verdict.width, verdict.unbounded_share)
    if rival is None:
        return f"With {NAMES[verdict.method]}, {text}."
    if not rival.too_many_unbounded and not verdict.unbounded_share:
        theirs = number(rival.width)
        link = "as" if theirs == number(verdict.width) else f"against {theirs}"
        text += f", {link} with {NAMES[rival.method]}"
    return f"{capital(text)}."


def _on_a_model(story: Story) -> str:
    return ", on top of a model of the errors" if story.result.setup.has_error_model else ""


def _hindsight(story: Story) -> str:
    groups = story.result.setup.groups
    found = [story.words.group_in_a_sentence(g) for g in story.groups if groups[g].found]
    return f" A search of this data found {listed(found, most=3)}, in hindsight." if found else ""


def _left_out(story: Story) -> str:
    shown = groups.shown_groups(story)
    named = len(story.result.setup.groups) - 1
    if len(shown) < len(story.groups):
        return f" {len(shown)} of {named} groups are shown."
    if set(np.flatnonzero(story.result.too_small)) - {0, *shown}:
        return " Groups that are too small to judge are left out."
    return ""
