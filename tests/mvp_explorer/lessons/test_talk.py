import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.digits import Digits
from mvp_explorer.datasets.sorted_scores import Sorted

from mvp_core.errors import InputError
from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.presenter import SCENES, Presenter
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.options import BOTH, recommended
from mvp_explorer.lessons.talk.scenes.checks import about_stretches
from mvp_explorer.lessons.talk.scenes.order import talk_of
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import PROMISES, Story
from mvp_explorer.lessons.talk.vocabulary import number, plural


def scenes_of(story, **own):
    return {scene.name: scene for scene in talk_of(story, Presenter(**own)).scenes}


def titles_of(story):
    return {name: scene.title for name, scene in scenes_of(story).items()}


def about_file(name, content, **changes):
    context = Context()
    file = context.add_file(name, content)
    return Story.about(Settings(data=Upload(files=(file,)), **changes), context)


def about_log(rows=3000, spread=1.0, own_margin=None, **changes):
    """Two regions, of which the north's errors are `spread` times the south's."""
    random = np.random.default_rng(0)
    region, forecast = (
        random.choice(["north", "south"], rows),
        random.uniform(50, 150, rows),
    )
    errors = random.normal(size=rows) * np.where(region == "north", spread, 1)
    log = pd.DataFrame({"region": region, "actual": forecast + errors, "predicted": forecast})
    if own_margin:
        log = log.assign(lower=forecast - own_margin, upper=forecast + own_margin)
    return about_file("log.csv", log.to_csv(index=False).encode(), **changes)


@pytest.fixture(scope="module")
def flights():
    return Story.about(LANDING)


def test_the_flights_talk_quotes_its_run(flights):
    titles = titles_of(flights)
    split, mvp, adaptive = (flights.result.summaries[n] for n in ("split", "mvp", "adaptive"))
    long = [group.name for group in flights.result.setup.groups].index("long flights")
    aci = run(LANDING).runs["aci"].scored
    narrowest = aci.covered[aci.widths <= np.quantile(aci.widths, 0.2)].mean()
    assert f"narrowest ranges get only {narrowest:.0%} with a popular rival" in titles["by-width"]
    assert titles["average"] == f"On average, the promise is kept: {split.coverage:.1%}."
    assert titles["groups"].endswith(f"it is broken: only {split.group_coverage[long]:.0%}.")
    wider = mvp.group_widths[long] / split.group_widths[long] - 1
    assert f"{wider:.0%} wider for long flights" in titles["widths"]
    assert f"{adaptive.lowest_stretch:.0%}, up from {mvp.lowest_stretch:.0%}" in titles["stretch"]
    assert titles["decision"] == "Switch to Adaptive MVP."


def test_an_option_is_explained_where_it_first_appears(flights):
    caption = scenes_of(flights)["options"].caption
    assert caption.startswith("The cautious fix always plans") and "MVP" not in caption


def test_the_worst_stretch_is_in_the_main_talk_only_if_the_decision_rests_on_it(flights):
    def main_talk(story):
        return " ".join(name for name, scene in scenes_of(story).items() if not scene.in_appendix)

    assert main_talk(flights) == "promise average groups remedy stretch options price decision"
    steady = about_log(spread=4)
    assert main_talk(steady) == "promise average groups remedy options price decision"
    assert "Luck alone could explain" in titles_of(steady)["stretch"]


def test_the_scene_on_widths_needs_enough_cases_and_says_when_mvp_loses():
    assert "by-width" not in titles_of(about_log(rows=150))
    title = titles_of(Story.about(Settings().with_data(Sorted())))["by-width"]
    assert re.search(r"only 0% with the standard method and 8\d% with MVP", title)


def test_each_stop_of_the_slider_is_the_run_with_that_promise(flights):
    stops = {stop.promise: stop for stop in scenes_of(flights)["price"].picture.stops}
    assert list(stops) == list(PROMISES) == list(range(80, 100))
    for promise in (80, 99):
        own = run(LANDING.changed(delta=(100 - promise) / 100, methods=("adaptive",)))
        assert f"of {own.summaries['adaptive'].mean_width:.3g} minutes" in stops[promise].title


@pytest.mark.parametrize("own_margin", [None, 0.7, 3])
def test_the_sample_misses_as_often_as_the_run(own_margin):
    story = about_log(own_margin=own_margin)
    covered = story.today.run.scored.covered
    sample = story.typical_cases(20)
    assert covered[sample].sum() == round(20 * covered.mean()) and len(set(sample)) == 20


@pytest.mark.parametrize(
    ("log", "scene", "claim"),
    [
        ({}, "groups", "No group is clearly let down"),
        ({}, "decision", "Keep the standard method."),
        ({"spread": 4}, "groups", "But for “region: north” it is broken"),
        ({"spread": 4}, "options", "Either change alone mends the promise."),
        ({"spread": 4}, "decision", "Add the error model. MVP is not needed."),
        ({"own_margin": 1.645}, "decision", "Keep your own method."),
        ({"own_margin": 1}, "average", "Even on average, the promise is broken"),
        ({"own_margin": 1}, "decision", "Switch to the standard method."),
        ({"own_margin": 3}, "average", "On average, the promise is more than kept"),
        ({"own_margin": 3}, "decision", "Switch to the standard method."),
        ({"rows": 80}, "remedy", "MVP falls short"),
        ({"rows": 80}, "widths", "narrower on average, but they break the promise."),
        ({"rows": 80}, "decision", "Keep the standard method for now, and collect more cases."),
        ({"rows": 200, "delta": 1e-4}, "average", "100% of ranges rule nothing out"),
        ({"rows": 200, "delta": 1e-4}, "decision", "Promise less than 99.99%"),
    ],
)
def test_the_claims_follow_the_data(log, scene, claim):
    assert claim in titles_of(about_log(**log))[scene]


def test_the_error_model_gets_the_credit_that_it_alone_earns(shared):
    story = about_file("log.csv", (shared / "data/cases/model_is_enough.csv").read_bytes())
    scenes = scenes_of(story)
    widths = {bar.label: bar.value for bar in scenes["options"].picture.panes[-1].bars}
    today, model, mvp, both = widths.values()
    assert list(widths)[1:] == ["Error model alone", "MVP alone", "Error model + MVP"]
    assert today - model > 2 * max(today - mvp, model - both) > 0
    assert f"changes by −{1 - model / today:.0%} with the model" in scenes["options"].caption
    assert scenes["decision"].title == "Add the error model. MVP is not needed."
    assert scenes["decision"].caption.startswith("The error model keeps the 90% promise")
    assert len({option.run.setup.warm_up for option in story.options.values()}) == 1


def test_a_weak_group_that_nobody_named_is_told_and_not_cleared(shared):
    scenes = scenes_of(about_file("log.csv", (shared / "data/cases/weak_by_age.csv").read_bytes()))
    assert "age over 70" in scenes["groups"].title and "in hindsight" in scenes["groups"].caption
    assert "Keep" not in scenes["decision"].title


def test_a_file_with_no_telling_group_gets_the_story_of_a_found_one():
    story = about_log(spread=3, groups=())
    assert [group.name for group in story.result.setup.groups if group.found] == ["region = north"]
    scene = scenes_of(story)["groups"]
    assert "north" in scene.title and "in hindsight" in scene.caption
    assert len(about_log(groups=()).result.setup.groups) == 1


def test_without_groups_no_scene_speaks_for_them():
    scenes = scenes_of(Story.about(Settings().with_data(Sorted())))
    assert not {"groups", "cautious", "widths"} & scenes.keys()
    assert "No groups could be checked." in scenes["decision"].caption


def test_classes_get_shortlists_and_no_ranges():
    scenes = scenes_of(Story.about(Settings(data=Digits()))).values()
    words = " ".join(scene.title + scene.caption for scene in scenes)
    assert "shortlists hold the right label" in words and "range" not in words


def test_the_presenters_words_replace_the_talks_own():
    own = {
        "title": "Parcels on time",
        "unit": "hours",
        "case": "delivery",
        "today": "the rule of thumb",
        "group_names": [("region = north", "the islands")],
        "titles": [("price", "How sure do we want to be?")],
        "dropped": ["average"],
    }
    scenes = scenes_of(about_log(spread=4), **own)
    assert list(scenes)[:3] == ["title", "promise", "groups"]
    assert scenes["groups"].title.startswith("But for the islands it is broken")
    assert {stop.title for stop in scenes["price"].picture.stops} == {"How sure do we want to be?"}
    assert "9 in 10 deliveries" in scenes["promise"].title
    assert "hours, " in scenes["remedy"].caption and "rule of thumb" in scenes["remedy"].caption
    assert not re.findall("standard method|north|units of| cases", str(scenes))


def test_a_talk_keeps_at_least_one_scene(flights):
    with pytest.raises(InputError, match="Every scene is dropped"):
        scenes_of(flights, dropped=SCENES)


def test_the_word_for_a_case_has_a_plural():
    words = ["hour", "delivery", "day", "batch", "bus", "hours", "child/children"]
    plurals = ["hours", "deliveries", "days", "batches", "buses", "hours", "children"]
    assert list(map(plural, words)) == plurals


def method(name, lowest=0.9, stretch=0.85, width=10.0, unbounded=0.0):
    coverage = np.array([0.9, lowest])
    return Verdict(
        method=name,
        target=0.9,
        coverage=coverage,
        widths=np.full(2, width),
        effective_sizes=np.full(2, 1000),
        chance_margins=np.full(2, 0.02),
        short=coverage < 0.88,
        over_covered=coverage > 0.92,
        too_small=np.zeros(2, bool),
        mirrors_overall=np.zeros(2, bool),
        lowest_stretch=stretch,
        stretch_is_short=stretch < 0.8,
        unbounded_share=unbounded,
        too_many_unbounded=unbounded >= 0.05,
    )


@pytest.mark.parametrize(
    ("split", "mvp", "winner"),
    [
        ({}, {"width": 9.5}, "split"),
        ({}, {"width": 8.5}, "mvp"),
        ({}, {"width": 5, "lowest": 0.8}, "split"),
        ({"lowest": 0.8}, {"width": 20}, "mvp"),
        ({"lowest": 0.7}, {"lowest": 0.8}, "mvp"),
        ({"lowest": 0.8}, {"lowest": 0.805}, "split"),
        ({"stretch": 0.7}, {"stretch": 0.72}, "split"),
        ({"stretch": 0.7}, {"stretch": 0.8}, "mvp"),
        ({"stretch": 0.7}, {"stretch": 0.8, "width": 20}, "split"),
        ({"stretch": 0.82}, {"stretch": 0.88}, "split"),
        ({"unbounded": 0.2, "width": 5}, {}, "mvp"),
    ],
)
def test_the_simplest_method_wins_unless_it_is_clearly_beaten(split, mvp, winner):
    field = {"mvp": method("mvp", **mvp), "split": method("split", **split)}
    assert recommended(field) == winner


def test_missing_more_often_is_no_way_to_be_narrower():
    lax = replace(method("mvp", width=5), coverage=np.array([0.85, 0.85]))
    assert recommended({"mvp": lax, "split": method("split")}) == "split"


@pytest.mark.parametrize(
    ("model", "both", "winner"),
    [
        ({}, {}, "split"),
        ({"width": 8}, {"width": 7.9}, "model"),
        ({"width": 8}, {"width": 7}, BOTH),
    ],
)
def test_mvp_is_added_to_the_error_model_only_for_a_gain_of_its_own(model, both, winner):
    field = {"split": method("split"), "mvp": method("mvp")}
    field |= {"model": method("split", **model), BOTH: method("mvp", **both)}
    assert recommended(field) == winner


@pytest.mark.parametrize(
    ("stretch", "claim"),
    [
        (0.6, "Both can fail for a while: 70% and 60%"),
        (0.72, "Both can fail for a while: 70% and 72%"),
        (0.78, "MVP softens the worst spell: 78%, up from 70%"),
        (0.85, "MVP mends the worst spell: 85%, up from 70%"),
    ],
)
def test_a_steadier_method_gets_only_the_credit_that_it_earns(flights, stretch, claim):
    before, after = (
        SimpleNamespace(name=name, verdict=method(name, stretch=lowest))
        for name, lowest in (("split", 0.7), ("mvp", stretch))
    )
    assert about_stretches(Stage(flights, Presenter()), before, after).startswith(claim)


def test_widths_are_short_at_every_size():
    widths = [0.01234, 8.554, 54.48, 4241.2, 83_412, 999_800, 20_623_737, 5.47e10, np.inf]
    written = ["0.0123", "8.55", "54.5", "4,241", "83,400", "1M", "20.6M", "54.7B", "no limit"]
    assert list(map(number, widths)) == written


def test_no_option_is_blamed_for_a_default_group_that_it_was_not_given():
    dates = pd.date_range("2024-01-01", periods=4000, freq="h")
    errors = np.random.default_rng(0).normal(size=4000) * np.where(dates.hour >= 18, 1.5, 1)
    log = pd.DataFrame({"date": dates, "actual": 100 + errors, "predicted": 100.0})
    content = log.to_csv(index=False).encode()
    story = about_file("log.csv", content)
    groups = story.result.setup.groups[1:]
    assert groups and all(group.protected for group in groups)
    assert "before the next forecast" in scenes_of(story)["decision"].picture.steps[-1]

    watched = tuple(replace(group, protected=False) for group in groups if not group.found)
    asked = about_file("log.csv", content, groups=watched)
    assert asked.result.setup.groups[1 : 1 + len(watched)] == watched


@pytest.mark.parametrize(("width", "winner"), [(9.9, "adaptive"), (10.1, "mvp")])
def test_a_method_that_only_luck_excuses_loses_to_one_that_is_no_wider(width, winner):
    lucky = replace(method("mvp", lowest=0.84), short=np.zeros(2, bool))
    assert recommended({"mvp": lucky, "adaptive": method("adaptive", width=width)}) == winner
