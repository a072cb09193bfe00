"""What is done today: its promise, its average and its groups."""

import numpy as np

from mvp_core._support.arrays import Ints
from mvp_core._support.wording import listed, shortened
from mvp_core.evaluation.verdicts import looks_short
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments.formats import GIVEN, exact_percent, percent
from mvp_explorer.experiments.presenter import one_line
from mvp_explorer.lessons.talk.money import ends_and_outcomes
from mvp_explorer.lessons.talk.pictures import Case, Ranges, Scene, Shortlist, Shortlists
from mvp_explorer.lessons.talk.scenes.stage import Stage

_RANGES = 20
_SHORTLISTS = 10
_LABELS = 5
_LONGEST_LABEL = 14


def promise(stage: Stage) -> Scene:
    story = stage.story
    words = stage.words
    today = story.today
    sample = story.typical_cases(_SHORTLISTS if words.about_labels else _RANGES)
    hits = today.run.scored.covered[sample].sum()
    title = f"We promise that {words.odds} outcomes fall inside our range."
    start = words.one_sided
    if words.about_flights:
        title = f"We promise that {words.odds} flights arrive inside our range."
        start = "As a plane leaves New York, we say when it will arrive. "
    elif words.about_labels:
        title = f"We promise that {words.odds} shortlists hold the right label."
        start = "Each card is one shortlist from the model. "
    elif stage.presenter.case:
        title = f"We promise a range that holds for {words.odds} {words.cases}."
    if level := story.result.other_level:
        start += f"The file’s ranges promise {exact_percent(level)}, so others stand in. "
    made = f"These {words.range}s are the ones in the file."
    if today.name != GIVEN:
        made = (
            f"{stage.subject(today)} is played as split conformal prediction, which sizes each "
            f"{words.range} from past errors."
        )
    return Scene(
        "promise",
        today.name,
        title,
        f"{start}Of these {len(sample)} typical {words.cases}, {hits} are inside.",
        _shortlists(stage, sample) if words.about_labels else _ranges(stage, sample),
        f"A single guess is often wrong, so we give a {words.range} and say how often it will "
        f"hold. Count the misses with the room. {made} These {words.cases} are spread evenly over "
        "the data, and chosen to miss as often as all do. "
        f"Data: {one_line(story.result.setup.stream.source)}",
    )


def _ranges(stage: Stage, chosen: Ints) -> Ranges:
    """Measured from the forecast where there is one, so that no value of a user's is shown."""
    run = stage.story.today.run
    stream = run.setup.stream
    lower, upper, outcomes = (each[chosen] for each in ends_and_outcomes(run))
    rounds = chosen + run.setup.warm_up
    zero = ("↑ higher", "Forecast", "↓ lower")
    outcome_name = "Outcome"
    width = stage.words.width(run.scored.widths[chosen[-1]])
    spans = np.c_[lower, upper][:, None]
    if stream.returns is not None:
        zero = ("↑ rise", "No change", "↓ fall")
        outcome_name = "Return"
        outcomes = stream.returns[rounds]
        # A set for the square of a return can leave a gap around zero.
        spans = np.concatenate([-spans[:, :, ::-1], spans], axis=1)
    elif isinstance(stream.sets, Intervals):
        outcomes = outcomes - stream.sets.centres[rounds]
        spans = spans - stream.sets.centres[rounds, None, None]
    else:
        zero = ("↑ larger", "No error", "")
        outcome_name = "Error"
        width = ""
        spans[:, :, 0] = 0 if run.sets.outcomes.min() >= 0 else -np.inf
    if stage.words.about_flights:
        zero = ("↑ later", "Forecast", "↓ earlier")
        outcome_name = "Arrival"
    seen = np.r_[spans[np.isfinite(spans)], outcomes, 0]
    room = 0.1 * (np.ptp(seen) or 1)
    low, high = float(seen.min() - room), float(seen.max() + room)
    cases = [
        Case(_joined(ends.clip(low, high).tolist()), float(outcome), bool(hit))
        for ends, outcome, hit in zip(spans, outcomes, run.scored.covered[chosen], strict=True)
    ]
    return Ranges(cases, low, high, zero, width, outcome_name)


def _joined(spans: list[list[float]]) -> list[tuple[float, float]]:
    if len(spans) == 2 and spans[0][1] >= spans[1][0]:
        return [(spans[0][0], spans[1][1])]
    return [(low, max(high, low)) for low, high in spans]


def _shortlists(stage: Stage, chosen: Ints) -> Shortlists:
    run = stage.story.today.run
    sets = run.sets
    assert isinstance(sets, ClassSets)

    def short(label: str) -> str:
        return shortened(one_line(label), _LONGEST_LABEL)

    lists = []
    for case in chosen:
        index = case + run.setup.warm_up
        members = sets.members(index, run.raw_thresholds[index])
        truth = sets.classes[sets.outcomes[index]]
        shown = members[:_LABELS]
        if truth in members[_LABELS:]:
            shown[-1] = truth
        hit = bool(run.scored.covered[case])
        lists.append(Shortlist(list(map(short, shown)), len(members[_LABELS:]), short(truth), hit))
    return Shortlists(lists)


def average(stage: Stage) -> Scene:
    today = stage.story.today
    verdict = today.verdict
    words = stage.words
    share = percent(verdict.overall, 1)
    if verdict.short[0]:
        title = f"Even on average, the promise is broken: only {share}."
    elif verdict.too_many_unbounded:
        title = f"We get {share}, but {stage.ruling_nothing_out(verdict)}."
    elif verdict.over_covered[0]:
        title = f"On average, the promise is more than kept: {share}."
    elif looks_short(verdict.overall, verdict.target):
        title = f"On average we get {share}: short, but that may be luck."
    else:
        title = f"On average, the promise is kept: {share}."
    price = words.price(verdict.width, verdict.unbounded_share)
    return Scene(
        "average",
        today.name,
        title,
        f"Each dot is 1% of the {words.cases}. With {stage.name(today)}, {price}.",
        stage.hundred(today),
        "A promise like this can be checked: count how often it held. Most reports stop at this "
        "number. Ask whether the room would sign it off. "
        + one_line(stage.story.result.setup.timing.text),
    )


def groups(stage: Stage) -> Scene | None:
    today = stage.story.today
    if not stage.story.groups_of(today):
        return None
    words = stage.words
    about = [f"The share inside their {words.range}, with {stage.name(today)}.", _left_out(stage)]
    about.append(_hindsight(stage) or ("" if today.verdict.short.any() else stage.searched(today)))
    return Scene(
        "groups",
        today.name,
        _about_groups(stage),
        " ".join(filter(None, about)),
        stage.coverage_picture(today),
        f"The same {words.range}s, counted group by group. A red bar is short by more than luck "
        "explains, and a grey one gets more than it was promised. An average can hide both. Ask: "
        f"which of our customers would be on the left? {stage.searched(today)}",
    )


def _about_groups(stage: Stage) -> str:
    today = stage.story.today
    verdict = today.verdict
    group = verdict.worst_failing_group
    lowest = stage.words.share(verdict.coverage[stage.story.groups_of(today)].min())
    if group is None:
        is_clear = stage.story.is_searched(today) and not stage.story.weak_spot(today)
        which = "No group" if is_clear else "None of these groups"
        return f"{which} is clearly let down: the lowest gets {lowest}."
    if not group:
        return f"No one group is to blame: the lowest gets {lowest}."
    who = stage.words.group_in_a_sentence(group)
    share = stage.words.share(verdict.coverage[group])
    if verdict.short[0]:
        return f"It is worse still for {who}: only {share}."
    return f"But for {who} it is broken: only {share}."


def _hindsight(stage: Stage) -> str:
    all_groups = stage.story.result.setup.groups
    found = [stage.words.group_in_a_sentence(g) for g in stage.story.groups if all_groups[g].found]
    return f"A search of this data found {listed(found, most=3)}, in hindsight." if found else ""


def _left_out(stage: Stage) -> str:
    result = stage.story.result
    shown = stage.shown_groups
    if len(shown) < len(stage.story.groups):
        return f"{len(shown)} of {len(result.setup.groups) - 1} groups are shown."
    if set(np.flatnonzero(result.too_small)) - {0, *shown}:
        return "Groups that are too small to judge are left out."
    return ""
