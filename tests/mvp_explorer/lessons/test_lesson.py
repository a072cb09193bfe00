"""Each answer in the lesson is rebuilt from the code, figure by figure."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from mvp_core.groups.text import typed_group
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.by_width import width_bins
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.weak_spots import with_group
from mvp_explorer.lessons.adversary import CHEATER
from mvp_explorer.lessons.learn.walkthrough import RAINY, SHORT, Round, minutes, opening
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.learn.mvp.parts import pull_text
from tests.conftest import ROOT
from tests.mvp_explorer.lessons.test_adversary import played


def the_ledger():
    step = Round(opening())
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


def the_game():
    rising = played("rising")
    aci, cheater = rising.scorecard("aci").verdict, rising.scorecard(CHEATER).coverages
    rough, smooth = (
        played("aim", on).scorecard("mvp").verdict.unbounded_share for on in (False, True)
    )
    return [
        f"ACI covers {percent(aci.overall)}, but {percent(aci.unbounded_share)} of its sets",
        f"At its worst threshold it covers {percent(rising.scorecard('aci').coverages[-1])}",
        f"covers {percent(cheater[0])} overall, and {percent(cheater[-1])} at its worst threshold",
        f"MVP to {percent(rough)} useless sets, and with jitter to {percent(smooth)}",
    ]


def the_flights():
    runs = pd.DataFrame([row for seed in range(5) for row in compare.trial("Flights", seed)])
    mvp, split, gcaci = (compare.medians(runs).loc[name] for name in ("mvp", "split", "gcaci"))
    return [
        f"gets {percent(mvp.lowest_group)} in place of {percent(split.lowest_group)}",
        f"{amount(mvp.mean_width)} minutes wide in place of {amount(split.mean_width)}",
        f"MVP falls to {percent(mvp.lowest_stretch)}",
        f"GCACI only to {percent(gcaci.lowest_stretch)}, at {amount(gcaci.mean_width)} minutes",
    ]


def the_intersection():
    landing = run(LANDING)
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


def the_widths():
    usual, many = (run(LANDING.changed(m=m)) for m in (40, 1000))
    aci, mvp = (width_bins(usual.runs[name]).coverage for name in ("aci", "mvp"))
    return [
        f"narrowest fifth covers {percent(aci[0])} and its widest {percent(aci[-1])}",
        f"between {percent(mvp.min())} and {percent(mvp.max())}",
        f"fifth falls to {percent(width_bins(many.runs['mvp']).coverage[0])}",
    ]


ANSWERS = [the_intersection, the_widths, the_ledger, the_game, the_flights]


@pytest.mark.parametrize(("number", "computed"), list(enumerate(ANSWERS, 1)))
def test_an_answer_holds_the_computed_figures_and_no_others(number, computed):
    answers = (ROOT / "docs/lesson.md").read_text("utf-8").partition("## Answers\n\n")[2]
    listed = re.split(r"^\d\. ", answers.partition("\n\n")[0], flags=re.M)
    answer = " ".join(listed[number].split())
    for phrase in computed():
        assert phrase in answer
        answer = answer.replace(phrase, "")
    assert not re.search(r"\d", answer)
