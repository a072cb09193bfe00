from collections import Counter

import numpy as np
import pandas as pd
import pytest

from mvp_core.groups.group import group_where, one_per_value
from mvp_core.scores.sets import BareScores
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.run import run, run_on
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import headline_of
from mvp_explorer.views.explore.notes import caveats
from tests.mvp_explorer.views.explore.claims import Facts

RIVALS = ("adaptive", "aci", "split", "conservative", "gcaci", "tracker")


def random_run(rng):
    """Short or long, with groups of unlike size and noise, and sometimes a shock or a drift."""
    rounds, shops = int(rng.choice([50, 120, 400, 3000])), int(rng.choice([1, 2, 6]))
    shop = rng.choice(shops, rounds, p=rng.dirichlet(np.ones(shops)))
    scores = rng.exponential(size=rounds) * rng.lognormal(0, rng.choice([0, 1]), shops)[shop]
    scores[rounds // 2 : rounds // 2 + 150] *= rng.choice([1, 1, 3])
    scores *= np.geomspace(1, rng.choice([1, 1, 0.2, 20]), rounds)
    at_night = rng.random(rounds) < 0.2  # which no group names
    scores[at_night] *= rng.choice([1, 1, 3])
    known = pd.DataFrame({"shop": shop, "at night": at_night})
    groups = one_per_value(known, "shop") if shops > 1 else ()
    stream = Stream("", "", BareScores(scores), known, "", groups, warm_up=20)
    rivals = rng.permutation(RIVALS)[: rng.integers(4)].tolist()
    methods = [*rivals[:1], "mvp", *rivals[1:]] if rng.random() < 0.7 or not rivals else rivals
    delta, m = rng.choice([0.02, 0.1, 0.1, 0.3]), rng.choice([5, 40, 400])
    return run_on(stream, Settings(methods=methods, delta=delta, m=int(m)))


@pytest.mark.slow
def test_every_claim_of_a_headline_holds_in_its_run():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(400):
        result = random_run(rng)
        facts, text = Facts(result), headline_of(result)
        kinds, blamed = zip(*map(facts.check, Focus(result).finding.sentences), strict=True)
        seen.update(kinds)
        if short := facts.clearly_short():
            assert kinds[0].startswith("short"), text
            assert "MVP" not in short or "MVP" in set().union(*blamed), text
        assert ("unbounded" in text) == (max(facts.unbounded.values()) >= 0.05), text
    assert len(seen) == 17, seen


def test_too_few_covered_is_not_excused_and_too_many_is_not_praised(command, shared):
    flags = ("--actual", "actual", "--predicted", "predicted", "--group", "region")
    flags += ("--scale", "shared")
    short, full = (
        command.json("run", shared / "data/cases" / name, *flags)
        for name in ("headline.csv", "headline_100.xlsx")
    )
    covered = short["methods"]["mvp"]["coverage"]
    assert short["headline"].startswith(f"MVP covers only {covered:.0%} overall, not 90%.")
    assert "ACI and Split conformal are on target" in short["headline"]
    assert max(group["coverage"] for group in full["methods"]["split"]["groups"].values()) == 1
    assert "100%" not in full["headline"] and "region" not in full["headline"]


def test_a_users_own_intervals_come_first_when_they_fall_short(command, tmp_path):
    actual = np.random.default_rng(0).normal(size=2000)
    log = pd.DataFrame({"actual": actual, "lower": -1.0, "upper": 1.0})
    log.to_csv(tmp_path / "log.csv", index=False)
    assert command.json("run", tmp_path / "log.csv")["headline"].startswith(
        "Your intervals cover only"
    )


def test_the_default_data_makes_the_point():
    result = run(Settings())
    assert "overall but" in headline_of(result) and "trait A = yes" in headline_of(result)
    errors = {name: summary.worst_group_error for name, summary in result.summaries.items()}
    assert errors["mvp"] < 0.03 and min(errors["aci"], errors["split"]) > 0.09


def test_the_headline_says_when_mvp_loses_or_says_nothing():
    lost = headline_of(run(PRESETS["short-stream"]))
    assert lost.startswith("MVP covers") and "GCACI is on target in every named group" in lost
    assert "sets are unbounded" in headline_of(run(PRESETS["unbounded-trap"]))


def test_a_watched_group_is_not_given_to_the_methods():
    watched, ungrouped = run(PRESETS["watched-only"]), run(Settings(groups=()))
    assert np.array_equal(*(r.runs["mvp"].scored.thresholds for r in (watched, ungrouped)))
    assert "only watched" in headline_of(watched)


def test_caveats_name_empty_groups_and_a_lost_guarantee():
    groups = (group_where("trait A", "is", "maybe"),)
    said = " ".join(caveats(run(Settings(groups=groups, eta=2))))
    assert "“trait A = maybe” is empty" in said and "guarantee is off" in said
