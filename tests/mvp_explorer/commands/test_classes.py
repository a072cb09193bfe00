"""The true class as a protected group, the score 1 − p, and sets that are never empty."""

import re

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.mortgages import Mortgages

from mvp_core import InputError, SplitConformal
from mvp_core.groups import Condition, Group
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.weak_spots import unprotected
from mvp_explorer.views.explore.headline import headline_of
from mvp_explorer.views.explore.page import VIEWS, View


@pytest.fixture
def rare(shared):
    return shared / "data/cases/rare_event.csv"


@pytest.mark.parametrize("others", [(), ("--group", "sex")])
def test_a_protected_class_is_covered_with_sets_like_those_of_a_split_per_class(
    command, rare, others, tmp_path
):
    found = command.json("run", rare, "--group", "label", *others, "--out", tmp_path / "out.csv")
    log = pd.read_csv(rare)
    size = 0
    for label, scores in enumerate([log.probability, 1 - log.probability]):
        thresholds = SplitConformal().run(scores[log.label == label])
        latest = pd.Series(thresholds, log.index[log.label == label]).reindex(log.index).bfill()
        size += (scores <= latest.ffill())[found["warm_up"] :].mean()
    for name in ("adaptive", "mvp"):
        for label in "01":
            group = found["methods"][name]["groups"][f"true class {label}"]
            assert group["coverage"] == pytest.approx(0.9, abs=1.96 * np.sqrt(0.09 / group["n"]))
        assert found["methods"][name]["mean_width"] < 1.1 * size
    rounds = pd.read_csv(tmp_path / "out.csv", dtype=str).query("phase == 'scored'").fillna("")
    inside = [truth in labels for truth, labels in zip(rounds.actual, rounds.mvp_set, strict=True)]
    assert inside == (rounds.mvp_covered == "true").tolist()


def test_methods_that_ignore_groups_stay_as_they_are(command, rare):
    watched, protected = (command.json("run", rare, *flags) for flags in ((), ("--group", "label")))
    for name in ("aci", "split"):
        for figure in ("coverage", "mean_width", "empty_share"):
            assert watched["methods"][name][figure] == protected["methods"][name][figure]
    assert any("--group “label”" in note for note in watched["notes"])


def test_two_classes_get_one_minus_p_and_more_keep_raps(command, rare):
    def methods(path, *flags):
        return command.json("run", path, "--method", "split", *flags)["methods"]

    assert methods(rare) == methods(rare, "--class-score", "LAC")
    assert methods(rare) != methods(rare, "--class-score", "RAPS")
    three = rare.with_name("rare_class.csv")
    assert methods(three) == methods(three, "--class-score", "RAPS")


def test_never_empty_sets_say_what_they_cost(command, rare):
    plain, filled = (
        command.json("run", rare, "--method", "split", *flags) for flags in ((), ("--never-empty",))
    )
    before, after = plain["methods"]["split"], filled["methods"]["split"]
    assert after["empty_share"] == 0 < before["empty_share"]
    assert any("--never-empty" in note for note in plain["notes"])
    cost = (
        f"from {before['mean_width']:.2f} to {after['mean_width']:.2f} labels, and their coverage "
        f"from {before['coverage']:.1%} to {after['coverage']:.1%}"
    )
    assert any(cost in note for note in filled["notes"])


def test_the_demo_tells_the_story_and_opens_on_telling_sets():
    result = run(Settings(data=Mortgages()))
    assert "of “in fact refused”" in headline_of(result)
    assert result.verdicts["split"].short.any() and not result.verdicts["mvp"].short.any()
    assert unprotected(result, 2)["mvp"].verdict.coverage[2] < 0.7
    rows = re.findall("<tr>(.*?)</tr>", VIEWS["Sets"](result, View()).blocks[0].html)[1:]
    assert len(rows) == 10 and all("✗" in row or "|" in row for row in rows)


def test_a_class_with_other_conditions_can_only_be_watched():
    both = (Condition("true class", "is", ("refused",)), Condition("confidence", "<", (0.9,)))
    with pytest.raises(InputError, match="one class and nothing else"):
        run(Settings(data=Mortgages(), groups=(Group("unsure", both),)))
    watched = run(Settings(data=Mortgages(), groups=(Group("unsure", both, protected=False),)))
    assert watched.group_sizes[1] > 0
