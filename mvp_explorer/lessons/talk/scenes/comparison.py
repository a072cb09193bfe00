"""The options side by side, so that a gain is credited to the change that earned it."""

import math
from collections.abc import Callable, Sequence

from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.lessons.talk.options import BOTH, MODEL, Option
from mvp_explorer.lessons.talk.pictures import Bar, Bars, Pane, Scene
from mvp_explorer.lessons.talk.scenes.remedies import in_a_sentence
from mvp_explorer.lessons.talk.scenes.stage import Stage, change, coverage_axis, tone_of
from mvp_explorer.lessons.talk.vocabulary import like

CLEAR_GAIN = 0.03  # of the width
_COUNTS = dict(enumerate(["Two", "Three", "Four", "Five", "Six", "Seven"], 2))
_LABELS = {
    MODEL: "Error model alone",
    "mvp": "MVP alone",
    "adaptive": "Adaptive MVP alone",
    BOTH: "Error model + MVP",
    "adaptive+model": "Error model + Adaptive MVP",
}


def label_of(stage: Stage, option: Option) -> str:
    if option is stage.story.today:
        return f"Today: {stage.name(option)}"
    if stage.story.has_error_model and option.name in _LABELS:
        return _LABELS[option.name]
    return stage.words.heading(option.name)


def options(stage: Stage) -> Scene:
    story = stage.story
    compared = story.compared
    panes = [group_pane(stage, compared), width_pane(stage, compared)]
    if story.unsteady_rival:
        panes.insert(1, stretch_pane(stage, compared))
    known = (story.today, story.remedy, story.recommendation)
    new = (in_a_sentence(stage, option) for option in compared if option not in known)
    caption = " ".join([*new, "Red is clearly too few."])
    notes = f"Every option keeps the same forecasts, and is played on the same {stage.words.cases}."
    if story.has_error_model:
        caption = (
            f"The error model learns which {stage.words.cases} are harder, and MVP corrects its "
            f"own misses. {_credit(stage)}"
        )
        notes += (
            " There are two separate changes, so each is shown alone, and then both together. "
            "Credit a gain to the change that brings it alone."
        )
    return Scene(
        "options",
        story.recommendation.name,
        _credit_title(stage) if story.has_error_model else _plain_title(stage),
        caption,
        Bars(panes),
        f"{notes} A narrow {stage.words.range} that breaks the promise is no gain.",
    )


def group_pane(stage: Stage, compared: Sequence[Option]) -> Pane:
    heading = "Inside, in our worst group" if stage.story.groups else "Inside, overall"
    return _coverage_pane(
        stage, compared, heading, stage.lowest_group, lambda option: option.verdict.short.any()
    )


def stretch_pane(stage: Stage, compared: Sequence[Option]) -> Pane:
    return _coverage_pane(
        stage,
        compared,
        "Inside, in the worst spell",
        lambda option: option.verdict.lowest_stretch,
        lambda option: option.verdict.stretch_is_short,
    )


def _coverage_pane(
    stage: Stage,
    compared: Sequence[Option],
    heading: str,
    share_of: Callable[[Option], float],
    is_short: Callable[[Option], object],
) -> Pane:
    shares = list(map(share_of, compared))
    bars = [
        Bar(
            label_of(stage, option),
            share,
            stage.words.share(share),
            option.name,
            tone_of(bool(is_short(option)), False),
            stressed=option is stage.story.recommendation,
        )
        for option, share in zip(compared, shares, strict=True)
    ]
    low, _ = coverage_axis(shares, stage.target)
    return Pane(heading, bars, low, max(stage.target, *shares), stage.target, stage.promise_text)


def width_pane(stage: Stage, compared: Sequence[Option]) -> Pane:
    widths = [math.nan if o.verdict.too_many_unbounded else o.verdict.width for o in compared]
    widest = max(filter(math.isfinite, widths), default=0) or 1.0
    bars = [
        Bar(
            label_of(stage, option),
            width,
            like(widest, width),
            option.name,
            "plain" if option.keeps_promise else "pale",
            stressed=option is stage.story.recommendation,
        )
        for option, width in zip(compared, widths, strict=True)
    ]
    return Pane(f"Average {stage.words.range}, in {stage.words.unit}", bars, 0, widest)


def gain(option: Option, over: Option) -> float:
    """The share of the width that it saves. NaN where the widths do not compare."""
    if option.verdict.too_many_unbounded or over.verdict.too_many_unbounded:
        return math.nan
    return -change(option.verdict, over.verdict)


def _credit(stage: Stage) -> str:
    standard, *changes = (stage.story.options[name] for name in ("split", MODEL, "mvp", BOTH))
    gains = [gain(option, standard) for option in changes]
    if not all(map(math.isfinite, gains)):
        return ""
    model, mvp, both = (f"{round(-100 * each):+d}%".replace("-", "−") for each in gains)
    width = "The standard method’s width" if stage.story.today.name == GIVEN else "The width"
    text = f"{width} changes by {model} with the model, {mvp} with MVP, and {both} with both."
    return text.replace("+0%", "0%")


def _credit_title(stage: Stage) -> str:
    story = stage.story
    standard, model, mvp, both = (story.options[name] for name in ("split", MODEL, "mvp", BOTH))
    if not standard.keeps_promise:
        if model.keeps_promise and mvp.keeps_promise:
            return "Either change alone mends the promise."
        if model.keeps_promise:
            return "The error model alone mends the promise. MVP does not."
        if mvp.keeps_promise:
            return "MVP alone mends the promise. The error model does not."
        if story.recommendation.name == "adaptive" and story.recommendation.keeps_promise:
            return "Of the single changes, only Adaptive MVP mends the promise."
        if both.keeps_promise:
            return "It takes both changes to mend the promise."
        saved = gain(model, standard)
        credit = f" The error model saves {saved:.0%} of the width." if saved >= CLEAR_GAIN else ""
        return _plain_title(stage) + credit
    ranges = f"{stage.words.range}s"
    of_model = gain(model, standard)
    if model.keeps_promise and of_model >= CLEAR_GAIN:
        more = gain(both, standard) - of_model
        adds = f"another {more:.0%}" if more >= CLEAR_GAIN and both.keeps_promise else "no more"
        return f"The error model saves {of_model:.0%} of the width. MVP saves {adds}."
    for option in (mvp, both):
        if option.keeps_promise and (saved := gain(option, standard)) >= CLEAR_GAIN:
            return f"{stage.subject(option)} saves {saved:.0%} of the width."
    if story.today.name == GIVEN and not story.today.keeps_promise:
        return "The standard method mends the promise. Further changes add little."
    return f"Neither change keeps the promise with clearly narrower {ranges}."


def _plain_title(stage: Stage) -> str:
    story = stage.story
    words = stage.words
    keeping = [option for option in story.compared if option.keeps_promise]
    if not keeping:
        return "No option keeps the whole promise."
    narrowest = min(keeping, key=lambda option: option.verdict.width)
    if story.today in keeping:
        if (saved := gain(narrowest, story.today)) >= CLEAR_GAIN:
            return f"{stage.subject(narrowest)} saves {saved:.0%} of the width."
        return f"No change keeps the promise with clearly {words.narrower} {words.range}s."
    promise = f"the promise {'for our groups' if story.groups else 'overall'}"
    if len(keeping) == 1:
        return f"Only {stage.name(narrowest)} keeps {promise}."
    return f"{_COUNTS[len(keeping)]} options keep {promise}."
