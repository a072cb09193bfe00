"""The talk's scenes in order, each with its caption and the presenter's notes."""

from dataclasses import dataclass

from experiments.formats import GIVEN, percent
from lessons.talk import claims
from lessons.talk.runs import PROMISES, SMALL_GROUP, Story
from lessons.talk.standing import Standing
from lessons.talk.words import NAMES, capital, number
from views.common.markup import joined
from views.present import cases, choices, groups, spells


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
    """Scenes about groups need groups, and a mend needs something to mend."""
    grouped = bool(story.groups)
    failed = story.standings["mvp"].bad_spell
    told = [
        _promise,
        _average,
        *(_hidden_group, _cautious_fix) * grouped,
        _mvp,
        _cost,
        _failure,
        *(_mend,) * failed,
        _price,
        _decision,
    ]
    return [scene(story) for scene in told]


def _promise(story: Story) -> Scene:
    words = story.words
    today = story.today
    sample = cases.sample(story)
    hits = story.result.played[today.method].scored.covered[sample].sum()
    start = "As a plane leaves New York, we say when it will arrive. " * words.about_flights
    start += "Each card is the model’s shortlist for one case. " * words.about_labels
    start += words.one_sided
    made = (
        "These ranges are the ones in the file."
        if today.method == GIVEN
        else f"The standard method (split conformal prediction) sizes each {words.range} from "
        "past errors."
    )
    return Scene(
        "promise",
        today.method,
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
        story.today.method,
        claims.average(story),
        f"Each dot is 1% of the {story.words.cases}. {_priced(story, story.today)}",
        cases.hundred(story, story.today),
        "A promise like this can be checked: count how often it held. Most reports stop at this "
        f"number. Ask whether the room would sign it off. {story.result.setup.timing.text}",
    )


def _hidden_group(story: Story) -> Scene:
    return Scene(
        "groups",
        story.today.method,
        claims.hidden_group(story),
        f"The share inside their {story.words.range}. {_priced(story, story.today)}"
        + _left_out(story),
        groups.coverage_bars(story, story.today),
        f"The same {story.words.range}s, counted group by group. A red bar is short by more than "
        "luck explains; a striped one gets more than it was promised. An average can hide "
        "both. Ask: which of our customers would be on the left?",
    )


def _cautious_fix(story: Story) -> Scene:
    safe = story.standings["conservative"]
    return Scene(
        "cautious",
        safe.method,
        claims.cautious_fix(story),
        f"It always plans for the hardest group. {_priced(story, safe, story.today)}",
        groups.coverage_bars(story, safe),
        f"A case can be in several groups. The cautious fix works out a {story.words.range} for "
        "each and takes the widest. A striped bar is caution that nobody asked for, and it is "
        "paid for in width: a wider answer is a less useful one.",
    )


def _mvp(story: Story) -> Scene:
    each = " for each group" * bool(story.groups)
    rival = story.standings["conservative"] if story.groups else story.today
    own = story.standings["mvp"]
    return Scene(
        "mvp",
        own.method,
        claims.mvp(story),
        f"Multivalid prediction keeps score{each}. {_priced(story, own, rival)}",
        groups.coverage_bars(story, own) if story.groups else cases.hundred(story, own),
        "MVP keeps the same forecasts. It counts hits and misses for "
        f"each group, and widens or narrows the next {story.words.range} to even the books. It "
        "needs the outcomes to come back, and looks after only the groups that we name.",
    )


def _cost(story: Story) -> Scene:
    words = story.words
    return Scene(
        "cost",
        "mvp",
        claims.cost(story),
        f"The average {words.range} in {words.unit}: MVP against {NAMES[story.today.method]}.",
        groups.width_bars(story),
        "MVP does not make the forecasts better. It moves width to where they are less sure. A "
        f"wide {words.range} for one group is a finding: there the forecast needs work.",
    )


def _failure(story: Story) -> Scene:
    words = story.words
    today = story.today
    return Scene(
        "spell",
        "mvp",
        claims.failure(story),
        f"The share inside their {words.range}, of {story.spell_length} {words.cases} in a row.",
        spells.over_time(story, story.standings["mvp"]),
        "MVP’s promise is for the long run. It starts from nothing and never forgets, so it is "
        "slow at first, and slow when the world changes at once. Some wobble is luck. In its own "
        f"worst spell, {NAMES[today.method]} gets {words.share(today.worst_spell)}.",
    )


def _mend(story: Story) -> Scene:
    plain = story.standings["mvp"]
    own = story.standings["adaptive"]
    return Scene(
        "mend",
        own.method,
        claims.mend(story),
        f"Our extension also watches the latest errors. {_priced(story, own, plain)}",
        spells.over_time(story, plain, own),
        "Adaptive MVP is this project’s extension, and no part of the published method. It "
        "guesses the next error from the groups and the latest errors, and then evens the books "
        "as MVP does. No method can see a shock before its first outcomes come back.",
    )


def _price(story: Story) -> Scene:
    def delivered(promise: int) -> str:
        one = story.prices[promise]
        text = f"{capital(NAMES[one.method])} then delivers {percent(one.overall, 1)}"
        if story.groups:
            text += f", and {percent(one.coverage[story.groups].min(), 1)} in the worst group"
        return f"{text}{story.words.endless(one.unbounded)}."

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
    unchecked = " No group was large enough to check, or none was named." * (not story.groups)
    return Scene(
        "decision",
        story.choice.method,
        claims.decision(story),
        claims.reason(story),
        choices.three_numbers(story),
        "The rule: take the simplest method that lets no group down, unless another holds up "
        "clearly better in a bad spell, or is a tenth narrower. These figures are one run on past "
        f"data, and say nothing about any single case.{unchecked} Next step: name the groups that "
        "matter, run the method beside today’s, and keep counting the misses.",
    )


def _priced(story: Story, one: Standing, rival: Standing | None = None) -> str:
    text = story.words.price(one.width, one.unbounded)
    if rival is None:
        return f"With {NAMES[one.method]}, {text}."
    if not rival.useless and not one.unbounded:
        theirs = number(rival.width)
        link = "as" if theirs == number(one.width) else f"against {theirs}"
        text += f", {link} with {NAMES[rival.method]}"
    return f"{capital(text)}."


def _left_out(story: Story) -> str:
    shown = len(groups.shown_groups(story))
    named = len(story.result.setup.groups) - 1
    if shown < len(story.groups):
        return f" {shown} of {named} groups are shown."
    return f" Groups under {SMALL_GROUP} {story.words.cases} are left out." * bool(
        (story.result.group_sizes < SMALL_GROUP).any()
    )
