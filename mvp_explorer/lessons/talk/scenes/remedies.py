"""The change that the talk introduces, the width that it takes, and the cautious fix."""

import numpy as np

from mvp_core.evaluation.verdicts import looks_short
from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.talk.options import BOTH, MODEL, Option
from mvp_explorer.lessons.talk.pictures import Bar, Bars, Pane, Scene
from mvp_explorer.lessons.talk.scenes.stage import Stage, change
from mvp_explorer.lessons.talk.vocabulary import capital, like

_SAME_WIDTH = 0.01
_OF_MVP = (
    "MVP (multivalid prediction) keeps the same forecasts. It counts hits and misses for each "
    "group, and widens or narrows the next {range} to even the books. It needs the outcomes to "
    "come back, and looks after only the groups that we name."
)
_OF_ADAPTIVE = (
    "Adaptive MVP is this project’s extension of MVP (multivalid prediction), and no part of the "
    "published method. It guesses the next error from the groups and the latest errors, and then "
    "counts hits and misses for each group to even the books."
)
_OF_THE_MODEL = (
    "The error model keeps the same forecasts. It learns their bias, and how large their errors "
    "are for each group and lately, and sizes each {range} to suit. It has no guarantee of its own."
)
# For each option, what it does in a few words, and the presenter's notes.
_INTRODUCTIONS = {
    "split": (
        "It sizes every {range} from past errors.",
        "This is split conformal prediction. It takes the size that would have held often enough.",
    ),
    MODEL: ("It learns which {cases} are harder, and any bias.", _OF_THE_MODEL),
    "mvp": ("MVP (multivalid prediction) counts its misses in each group.", _OF_MVP),
    "adaptive": ("It follows the latest errors, and counts its misses.", _OF_ADAPTIVE),
    BOTH: (
        "The model learns which {cases} are harder, and MVP corrects its misses.",
        f"{_OF_THE_MODEL} {_OF_MVP}",
    ),
    "adaptive+model": (
        "The model learns which {cases} are harder, and Adaptive MVP follows the latest errors.",
        f"{_OF_THE_MODEL} {_OF_ADAPTIVE}",
    ),
    "conservative": (
        "It always plans for the hardest group.",
        "A case can be in several groups. The cautious fix works out a {range} for each and takes "
        "the widest. A grey bar is caution that nobody asked for, and it is paid for in width.",
    ),
}


def introduction(stage: Stage, option: Option) -> tuple[str, str]:
    short, notes = (
        text.format(range=stage.words.range, cases=stage.words.cases)
        for text in _INTRODUCTIONS[option.name]
    )
    return short if stage.story.groups else short.replace(" in each group", ""), notes


def in_a_sentence(stage: Stage, option: Option) -> str:
    """What it does, where no title has named it."""
    does, _ = introduction(stage, option)
    return does.replace("It ", f"{stage.subject(option)} ", 1)


def remedy(stage: Stage) -> Scene:
    return _introducing(stage, "remedy", stage.story.remedy)


def cautious(stage: Stage) -> Scene | None:
    option = stage.story.options["conservative"]
    if not stage.story.groups or option is stage.story.remedy:
        return None
    return _introducing(stage, "cautious", option, in_appendix=True)


def _introducing(stage: Stage, name: str, option: Option, in_appendix: bool = False) -> Scene:
    does, notes = introduction(stage, option)
    caption = f"{does} {stage.priced(option, stage.story.today)}"
    if option.run.setup.exact.any():
        caption += " Exact forecasts lift the share, at no cost."
    return Scene(
        name,
        option.name,
        verdict_on(stage, option, in_appendix),
        caption,
        stage.coverage_picture(option),
        f"{notes} {stage.searched(option)}",
        in_appendix,
    )


def verdict_on(stage: Stage, option: Option, in_appendix: bool) -> str:
    verdict = option.verdict
    subject = stage.subject(option)
    story = stage.story
    if verdict.too_many_unbounded:
        return f"{subject} goes too far: {stage.ruling_nothing_out(verdict)}."
    if verdict.short.any():
        return f"{subject} falls short: {stage.worst_failure(verdict)}."
    verb = "mends that" if story.today.verdict.short.any() and not in_appendix else "holds too"
    if not story.groups:
        return f"{subject} {verb}: {percent(verdict.overall, 1)} are inside."
    low, high = (stage.words.share(end(verdict.coverage[story.groups])) for end in (np.min, np.max))
    if looks_short(verdict.coverage[story.groups].min(), stage.target):
        mended = story.today.verdict.worst_failing_group
        if mended and not in_appendix:
            who = stage.words.group_in_a_sentence(mended)
            share = stage.words.share(verdict.coverage[mended])
            if share == low:
                return f"{subject} lifts {who} to {share}, within luck of the promise."
            return f"{subject} lifts {who} to {share}. The lowest group gets {low}."
        return f"With {stage.name(option)}, the lowest gets {low}: short, but that may be luck."
    if len(story.groups) == 1:
        return f"{subject} {verb}: this group gets {low}."
    span = low if low == high else f"{low} to {high}"
    return f"{subject} {verb}: these groups get {span}."


def widths(stage: Stage) -> Scene | None:
    story = stage.story
    words = stage.words
    option = story.remedy
    before = story.today.verdict
    after = option.verdict
    if not story.groups or before.too_many_unbounded or after.too_many_unbounded:
        return None
    dearest = stage.dearest_group(option)
    bars = []
    for group in (0, *stage.shown_groups):
        ends = [like(before.width, verdict.widths[group]) for verdict in (before, after)]
        extra = float(after.widths[group] - before.widths[group])
        if np.isfinite(extra):
            text = like(before.width, abs(extra))
            sign = "" if text == like(before.width, 0) else "+" if extra > 0 else "−"
            is_named = group in (0, dearest)
            bar = Bar(
                words.group(group),
                extra,
                sign + text,
                option.name,
                "plain" if is_named else "pale",
                stressed=group == dearest,
                aside=" → ".join(ends),
            )
            bars.append(bar)
    reach = max(0.1 * before.width, *(abs(bar.value) for bar in bars)) or 1.0
    pane = Pane(
        "",
        bars,
        min(-0.4 * reach, *(bar.value for bar in bars)),
        max(0.4 * reach, *(bar.value for bar in bars)),
        origin_label=words.heading(story.today.name),
        sides=(f"← {words.narrower}", f"{words.wider} →"),
    )
    return Scene(
        "widths",
        option.name,
        _about_widths(stage, option, dearest),
        f"What {stage.name(option)} adds to the average {words.range}, in {words.unit}.",
        Bars([pane]),
        f"A {words.range} does not make the forecast better. Width moves to where the forecasts "
        "are less sure. Much width for one group is a finding: there the forecast needs work.",
        in_appendix=True,
    )


def _about_widths(stage: Stage, option: Option, dearest: int | None) -> str:
    words = stage.words
    before = stage.story.today.verdict
    overall = change(option.verdict, before)
    start = f"{capital(words.range)}s are"
    if abs(overall) <= _SAME_WIDTH or not np.isfinite(overall):
        start += " about the same on average"
    else:
        start += f" {abs(overall):.0%} {words.wider if overall > 0 else words.narrower} on average"
    if option.verdict.short[0] and overall < 0:
        return f"{start}, but they break the promise."
    if dearest is None or not before.widths[dearest] > 0:
        return f"{start}."
    most = option.verdict.widths[dearest] / before.widths[dearest] - 1
    link = "and" if overall > _SAME_WIDTH else "but"
    return f"{start}, {link} {most:,.0%} {words.wider} for {words.group_in_a_sentence(dearest)}."
