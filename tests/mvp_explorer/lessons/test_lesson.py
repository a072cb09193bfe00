"""Each answer in the lesson is rebuilt from its exercise's link, figure by figure."""

import itertools
import re
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from mvp_core.groups.text import typed_group
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.by_width import width_bins
from mvp_explorer.experiments.draws import many_draws
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.weak_spots import with_group
from mvp_explorer.lessons.learn.calibration import MOST_PAST
from mvp_explorer.lessons.learn.combinations import Combinations
from mvp_explorer.lessons.learn.shift import Shift
from mvp_explorer.lessons.learn.walkthrough import RAINY, SHORT, Round, minutes
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.learn.mvp.parts import pull_text
from mvp_explorer.views.learn.page import CHAPTERS
from tests.conftest import ROOT

LESSON = (ROOT / "docs/lesson.md").read_text("utf-8")


def too_few(chapter):
    sizes = (chapter.changed(n=n).calibration for n in itertools.count(1))
    least = next(each for each in sizes if each.threshold(0) < np.inf)
    assert least.rank == least.n
    return [f"It needs {least.n}, and takes the largest"]


def bad_luck(chapter):
    few, many = (chapter.changed(n=n).calibration.coverages() for n in (chapter.n, MOST_PAST))
    assert percent(few.mean()) == percent(many.mean())
    assert all(0.4 < np.mean(each < 1 - chapter.delta) < 0.5 for each in (few, many))
    return [
        f"{percent(few.min())} with {chapter.n} past deliveries",
        f"{percent(many.min())} with {MOST_PAST}",
        f"average is {percent(few.mean())}",
    ]


def too_many_traits(chapter):
    for traits in itertools.count(chapter.traits):
        if (share := Combinations(traits, chapter.rain).bands(apart=True).unbounded_share) > 0.5:
            return [f"With {traits} traits, {percent(share)} do"]


def the_cheat(chapter):
    shift = Shift(chapter.world, chapter.gamma)
    covered, unbounded = ~shift.missed("aci"), np.isinf(shift.thresholds["aci"])
    return [
        f"ACI covers {percent(covered.mean())}, but {percent(unbounded.mean())} of its bands",
        f"bounded bands cover {percent(covered[~unbounded].mean())}",
    ]


def the_ledger(chapter):
    step = Round(chapter.round)
    assert step.tug == 2  # the margins from 20 to 30 minutes
    misses, counts, spare = (own[:, step.tug] for own in (step.misses, step.counts, step.errors))
    below, above = step.decision.c[step.beside_edge]
    assert spare[0] == 0 and below < 0 < above
    return [
        f"Rainy has {misses[RAINY]} misses in {counts[RAINY]}, which is {-spare[RAINY]:g} too many",
        f"Short trip has {misses[SHORT]} in {counts[SHORT]}, which is {spare[SHORT]:g} too few",
        f"Everyone has {misses[0]} in {counts[0]}",
        f"wider, with {pull_text(below)}",
        f"narrower, with {pull_text(above)}",
        f"±{minutes(step.decision.low)} minutes gets {percent(step.decision.p_low)}",
    ]


def unlucky_or_biased(settings):
    settings = settings.changed(methods=(*settings.methods, "mondrian"))
    *_, draws = many_draws(settings, Context())
    verdicts = run(settings).verdicts
    assert [draws[name].short[1] for name in ("split", "mvp", "mondrian")] == [True, True, False]
    return [
        *(
            f"covers {percent(verdicts[name].coverage[1])} {where}in this run and "
            f"{percent(draws[name].mean_coverage[1])} on average"
            for name, where in (("split", "of the group "), ("mvp", ""))
        ),
        f"Mondrian covers {percent(draws['mondrian'].mean_coverage[1])}",
    ]


def the_intersection(settings):
    landing = run(settings)
    names = [group.name for group in landing.setup.groups]
    long, evening = (
        landing.verdicts["mvp"].coverage[names.index(name)]
        for name in ("long flights", "evening flights")
    )
    both = typed_group("miles > 2000 and hour >= 17", landing.setup.stream.features)
    watched, protected = (
        run(with_group(landing, replace(both, protected=on))).verdicts["mvp"]
        for on in (False, True)
    )
    assert watched.short.tolist() == [False] * len(names) + [True] and not protected.short.any()
    return [
        f"Long flights get {percent(long)} and evening flights {percent(evening)}",
        f"that are both get {percent(watched.coverage[-1])}",
        f"they get {percent(protected.coverage[-1])}",
        f"from {amount(watched.widths[-1])} to {amount(protected.widths[-1])} minutes",
    ]


def the_widths(settings):
    usual, many = (run(settings.changed(m=m)) for m in (40, 1000))
    aci, mvp = (width_bins(usual.runs[name]).coverage for name in ("aci", "mvp"))
    return [
        f"narrowest fifth covers {percent(aci[0])} and its widest {percent(aci[-1])}",
        f"between {percent(mvp.min())} and {percent(mvp.max())}",
        f"fifth falls to {percent(width_bins(many.runs['mvp']).coverage[0])}",
    ]


def the_learning_rate(settings):
    etas = settings.options()["eta"].range
    least, half, most = (
        run(settings.changed(eta=eta)).verdicts["mvp"].width for eta in (etas.low, 0.5, etas.high)
    )
    return [f"from {amount(least)} to {amount(half)}", f"{percent(most / least - 1)} wider"]


ANSWERS = [
    too_few,
    bad_luck,
    too_many_traits,
    the_cheat,
    the_ledger,
    unlucky_or_biased,
    the_intersection,
    the_widths,
    the_learning_rate,
]


def items_under(heading):
    section = LESSON.partition(f"## {heading}\n\n")[2].partition("\n\n")[0]
    return [" ".join(item.split()) for item in re.split(r"^\d\. ", section, flags=re.M)[1:]]


def opened_by(exercise):
    query = dict(parse_qsl(urlsplit(re.search(r"\]\((.*?)\)", exercise)[1]).query))
    return PRESETS[query["preset"]] if "preset" in query else CHAPTERS[query["chapter"]].at(query)


@pytest.mark.parametrize(
    ("computed", "exercise", "answer"),
    list(zip(ANSWERS, items_under("Exercises"), items_under("Answers"), strict=True)),
    ids=[answer.__name__ for answer in ANSWERS],
)
def test_an_answer_holds_the_computed_figures_and_no_others(computed, exercise, answer):
    for phrase in computed(opened_by(exercise)):
        assert phrase in answer
        answer = answer.replace(phrase, "")
    assert not re.search(r"\d", answer)


def test_the_rare_class_opens_unprotected_and_is_mostly_missed():
    result = run(PRESETS["rare-class"])
    assert [group.protected for group in result.setup.groups] == [True, False, False]
    assert result.verdicts["mvp"].coverage[-1] < 0.5
