"""The promise, case by case and out of a hundred."""

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.wording import shortened
from mvp_core.evaluation.verdicts import Verdict
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.common.markup import Html, box, classes, label_column, tag
from mvp_explorer.views.common.style import padded

_RANGES = 20
_SHORTLISTS = 10
_LABELS = 5
_COLUMNS = 20
_ROWS = 5
_LABEL_ROOM = 2  # cases


def sample(story: Story) -> Ints:
    """The only rounds that the talk shows one by one."""
    return story.typical_cases(_SHORTLISTS if story.words.about_labels else _RANGES)


def cases(story: Story) -> Html:
    sets = story.result.runs[story.baseline.method].sets
    return _shortlists(story, sets) if isinstance(sets, ClassSets) else _ranges(story)


def hundred(story: Story, verdict: Verdict) -> Html:
    """A hundred dots, filled column by column, so that the promise is a line between two."""
    inside = round(100 * verdict.overall, 1)
    dots = (box("dot", _filled=min(max(inside - dot, 0), 1)) for dot in range(_COLUMNS * _ROWS))
    rounds = f"of {story.result.setup.rounds:,} {story.words.cases}"
    return box(
        "hundred",
        box("dots", *dots, _promise(story, verdict.target)),
        box(
            "tally",
            box("inside", tag("b", percent(verdict.overall, 1)), f" {rounds} were inside"),
            box("short", tag("b", percent(1 - verdict.overall, 1)), " missed"),
        ),
    )


def _promise(story: Story, target: float) -> Html:
    return box("promise", tag("span", f"Promise: {story.words.target}"), left=target, _at=target)


def _ends(story: Story, chosen: Ints) -> tuple[Floats, Floats, Floats]:
    """Each range's ends and its outcome, measured from the forecast where there is one."""
    run = story.result.runs[story.baseline.method]
    sets = run.sets
    rounds = chosen + story.result.setup.warm_up
    outcomes = np.asarray(sets.outcomes[rounds], dtype=float)
    if not isinstance(sets, Intervals):
        upper = run.raw_thresholds[rounds]
        return np.full(len(rounds), 0.0 if sets.outcomes.min() >= 0 else -np.inf), upper, outcomes
    forecasts = story.result.setup.stream.sets
    assert isinstance(forecasts, Intervals)
    lower, upper = sets.bounds(run.raw_thresholds)
    stream = story.result.setup.stream
    if stream.returns is not None:
        # The size of the move is drawn, since a set for its square can leave a gap around zero.
        ends = np.sqrt(np.maximum([lower[rounds], upper[rounds]], 0))
        return ends[0], ends[1], np.abs(stream.returns[rounds])
    centres = forecasts.centres[rounds]
    return lower[rounds] - centres, upper[rounds] - centres, outcomes - centres


def _ranges(story: Story) -> Html:
    words = story.words
    chosen = sample(story)
    run = story.result.runs[story.baseline.method]
    lower, upper, outcomes = _ends(story, chosen)
    floor, top = padded(lower, upper, outcomes, [0], share=0.1)

    def height(value: float) -> float:
        return float(np.clip((value - floor) / (top - floor), 0, 1))

    columns: list[Html] = []
    labelled = {"above": -_LABEL_ROOM, "below": -_LABEL_ROOM}
    for low, high, outcome, hit in zip(
        lower, upper, outcomes, run.scored.covered[chosen], strict=True
    ):
        side = "above" if outcome > high else "below"
        label = ""
        if not hit and len(columns) - labelled[side] >= _LABEL_ROOM:
            label = "missed"
            labelled[side] = len(columns)
        mark = box("hit" if hit else f"miss {side}", tag("span", label))
        span = box("span", bottom=height(low), height=max(height(high) - height(low), 0))
        columns.append(box("case", span, box("at", mark, bottom=height(outcome))))
    width = run.scored.widths[chosen[-1]]
    labels = [
        (
            box("inside", tag("b", "Our range"), tag("small", words.width(width))),
            height(upper[-1]) - 0.04,
        ),
        (tag("b", "● Arrival" if words.about_flights else "● Outcome"), height(outcomes[-1])),
    ]
    beside = label_column("beside", [(0.06 + 0.88 * at, text) for text, at in labels], gap=0.16)
    scale = []
    if isinstance(run.sets, Intervals):
        up, down = ("later", "earlier") if words.about_flights else ("higher", "lower")
        text = (tag("small", f"↑ {up}"), "Forecast", tag("small", f"↓ {down}"))
        scale = [box("zero", box("before", *text), bottom=height(0))]
    return box("ranges", *scale, *columns, beside)


def _shortlists(story: Story, sets: ClassSets) -> Html:
    run = story.result.runs[story.baseline.method]
    cards = []
    for case in sample(story):
        index = case + story.result.setup.warm_up
        members = sets.members(index, run.raw_thresholds[index])
        truth = sets.classes[sets.outcomes[index]]
        hit = run.scored.covered[case]
        shown = members[:_LABELS]
        if truth in members[_LABELS:]:
            shown[-1] = truth
        chips = [box(classes("chip", right=name == truth), shortened(name, 14)) for name in shown]
        if len(members) > _LABELS:
            chips.append(tag("small", f"+{len(members) - _LABELS:,}"))
        outcome = f"{'✓' if hit else '✕'} it was {shortened(truth, 14)}"
        has_room = len(members) < _LABELS and sum(map(len, members)) < 7
        listed = box(classes("chips", large=has_room), *(chips or [tag("small", "empty")]))
        cards.append(box(classes("card", short=not hit), listed, tag("b", outcome)))
    return box("shortlists", *cards)
