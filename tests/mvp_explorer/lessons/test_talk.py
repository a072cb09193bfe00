from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from mvp_explorer.datasets.digits import Digits
from mvp_explorer.datasets.sorted_scores import Sorted
from mvp_explorer.lessons.talk.decision import recommended
from mvp_explorer.views.present.scenes import scenes

from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk import claims
from mvp_explorer.lessons.talk.story import PROMISES, Story
from mvp_explorer.lessons.talk.vocabulary import number


def titles_of(story):
    return {scene.name: scene.title for scene in scenes(story)}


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
    context = Context()
    file = context.add_file("log.csv", log.to_csv(index=False).encode())
    return Story.about(Settings(data=Upload(files=(file,)), **changes), context)


@pytest.fixture(scope="module")
def flights():
    return Story.about(LANDING)


def test_the_flights_talk_quotes_its_run(flights):
    titles, summaries = titles_of(flights), flights.result.summaries
    split, mvp, adaptive = (summaries[name] for name in ("split", "mvp", "adaptive"))
    long = [group.name for group in flights.result.setup.groups].index("long flights")
    extra = mvp.group_widths - split.group_widths
    assert len(titles) == 11
    aci = run(LANDING).runs["aci"].scored
    narrowest = aci.covered[aci.widths <= np.quantile(aci.widths, 0.2)].mean()
    assert f"rival’s narrowest ranges get only {narrowest:.0%}." in titles["by-width"]
    assert titles["average"] == f"On average, the promise is kept: {split.coverage:.1%}."
    assert titles["groups"].endswith(
        f"flights it is broken: only {split.group_coverage[long]:.0%}."
    )
    assert (
        f"{summaries['conservative'].mean_width / split.mean_width - 1:.0%}" in titles["cautious"]
    )
    assert f"{extra[0]:.1f} minutes wider, {extra[long]:.1f} for long flights" in titles["cost"]
    assert f"{mvp.lowest_stretch:.0%} in its worst spell" in titles["stretch"]
    assert f"{adaptive.lowest_stretch:.0%} at worst" in titles["adaptive"]
    assert titles["decision"] == "Use Adaptive MVP."


def test_the_scene_on_widths_needs_enough_cases_and_says_when_mvp_loses():
    assert "by-width" not in titles_of(about_log(rows=150))
    assert titles_of(about_log(rows=600))["by-width"].startswith("MVP’s narrowest ranges get only")


def test_each_stop_of_the_slider_is_the_run_with_that_promise(flights):
    assert list(flights.prices) == list(PROMISES) == list(range(80, 100))
    for promise in (80, 99):
        own = Story.about(LANDING.changed(delta=(100 - promise) / 100)).result.summaries["adaptive"]
        assert f"ranges of {own.mean_width:.0f} minutes" in claims.price(flights, promise)


@pytest.mark.parametrize("own_margin", [None, 0.7, 3])
def test_the_sample_misses_as_often_as_the_run(own_margin):
    story = about_log(own_margin=own_margin)
    covered = story.result.runs[story.baseline.method].scored.covered
    sample = story.typical_cases(20)
    assert covered[sample].sum() == round(20 * covered.mean()) and len(set(sample)) == 20


@pytest.mark.parametrize(
    ("log", "scene", "claim"),
    [
        ({}, "groups", "No group is clearly let down"),
        ({}, "decision", "The standard method is enough here."),
        ({"spread": 4}, "groups", "But for “region: north” it is broken"),
        ({"spread": 4}, "decision", "Use MVP."),
        ({"own_margin": 1.645}, "decision", "Your own method is enough here."),
        ({"own_margin": 1}, "average", "Even on average, the promise is broken"),
        ({"own_margin": 1}, "decision", "The standard method is enough here."),
        ({"own_margin": 3}, "average", "On average, the promise is more than kept"),
        ({"own_margin": 3}, "decision", "The standard method is enough here."),
        ({"rows": 80}, "mvp", "MVP learns, but falls short"),
        ({"rows": 80}, "cost", "MVP’s ranges are narrower, but they break the promise."),
        ({"rows": 80}, "decision", "Use the standard method for now, and collect more cases."),
        ({"rows": 200, "delta": 1e-4}, "average", "100% of ranges rule nothing out"),
        ({"rows": 200, "delta": 1e-4}, "decision", "Promise less than 99.99%"),
    ],
)
def test_the_claims_follow_the_data(log, scene, claim):
    assert claim in titles_of(about_log(**log))[scene]


def test_a_file_with_no_telling_group_gets_the_story_of_a_found_one():
    story = about_log(spread=3, groups=())
    assert [group.name for group in story.result.setup.groups if group.found] == ["region = north"]
    scene = next(scene for scene in scenes(story) if "in hindsight" in str(scene))
    assert "north" in scene.title
    assert len(about_log(groups=()).result.setup.groups) == 1


def test_scenes_with_nothing_to_show_are_left_out():
    assert (
        not {"groups", "cautious"} & titles_of(Story.about(Settings().with_data(Sorted()))).keys()
    )
    steady = titles_of(about_log())
    assert "luck alone could explain" in steady["stretch"] and "adaptive" not in steady


def test_classes_get_shortlists_and_no_ranges():
    words = " ".join(s.title + s.caption for s in scenes(Story.about(Settings(data=Digits()))))
    assert "shortlists hold the right label" in words and "range" not in words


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
    assert recommended(field).method == winner


def test_missing_more_often_is_no_way_to_be_narrower():
    lax = replace(method("mvp", width=5), coverage=np.array([0.85, 0.85]))
    assert recommended({"mvp": lax, "split": method("split")}).method == "split"


@pytest.mark.parametrize(
    ("stretch", "verb"),
    [
        (0.6, "does not mend that"),
        (0.72, "helps only a little"),
        (0.78, "softens that"),
        (0.85, "mends that"),
    ],
)
def test_adaptive_mvp_gets_only_the_credit_that_it_earns(flights, stretch, verb):
    story = Story(replace(flights.result))
    story.verdicts.update(
        mvp=method("mvp", stretch=0.7), adaptive=method("adaptive", stretch=stretch)
    )
    assert claims.adaptive(story).startswith(f"Adaptive MVP {verb}: {stretch:.0%} at worst")


def test_widths_are_short_at_every_size():
    widths = [0.01234, 8.554, 54.48, 4241.2, 83_412, 999_800, 20_623_737, 5.47e10, np.inf]
    written = ["0.0123", "8.55", "54", "4,241", "83,400", "1M", "20.6M", "54.7B", "no limit"]
    assert list(map(number, widths)) == written
