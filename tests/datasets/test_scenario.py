from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from mvp_core.errors import InputError
from mvp_core.groups.group import group_where
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.truth import Shape
from mvp_explorer.experiments.run import after_move, run
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.explore.sliders import moved
from mvp_explorer.views.export.summary import summary_json

SETTINGS = PRESETS["scenario"]


def loaded(**options):
    return data_set("scenario").with_options(options).load(Context())


def errors(stream):
    return stream.sets.outcomes - stream.sets.centres


def test_traits_and_events_do_what_they_say():
    stream = loaded(
        rounds=100_000,
        traits=[{"name": "a", "share": 0.3, "noise": 2, "bias": 1}, {"name": "b", "noise": 1}],
        events=[{"time": 0.6, "size": 3, "who": "b"}],
    )
    a, b = (stream.features[name].to_numpy() == "yes" for name in "ab")
    late = np.arange(100_000) >= 60_000
    assert (a.mean(), (a & b).mean()) == pytest.approx((0.3, 0.09), abs=0.005)
    expected = [
        (~a & ~(b & late), 0, 1),
        (a & ~b, 1, 2),
        (~a & b & late, 0, 3),
        (a & b & late, 1, 6),
    ]
    for rounds, bias, spread in expected:
        assert errors(stream)[rounds].mean() == pytest.approx(bias, abs=0.05 * spread)
        assert errors(stream)[rounds].std() == pytest.approx(spread, rel=0.04)


def test_a_gradual_event_grows_from_its_time_to_its_full_size():
    stream = loaded(traits=[], events=[{"time": 0.5, "size": 3, "pace": "gradually"}])
    assert stream.truth.spread[[0, 2500, 3750, -1]] == pytest.approx([1, 1, 2, 3], abs=0.001)


@pytest.mark.parametrize("shape", get_args(Shape))
@pytest.mark.parametrize("delta", [0.02, 0.3])
def test_the_ideal_threshold_covers_the_target_in_every_group_and_time(shape, delta):
    options = {"trait1.bias": -2, "trait2.bias": 1, "event1.pace": "gradually"}
    stream = loaded(rounds=100_000, shape=shape, **options)
    covered = np.abs(errors(stream)) <= stream.truth.thresholds(delta)
    rainy, rural = (stream.features[name].to_numpy() == "yes" for name in ("rainy", "rural"))
    for rounds in (rainy, ~rainy, rural & (np.arange(100_000) > 70_000)):
        chance = 4 * np.sqrt(delta * (1 - delta) / rounds.sum())
        assert covered[rounds].mean() == pytest.approx(1 - delta, abs=chance)


def test_the_ideal_width_of_normal_noise_is_known():
    data = data_set("scenario", traits=[{"name": "a", "noise": 3}], events=[])
    assert run(SETTINGS.with_data(data)).ideal_widths[1:] == pytest.approx([9.869, 3.29], abs=0.001)


def test_a_move_keeps_the_random_draws():
    before = loaded()
    after = loaded(**{"trait1.share": 0.31, "event1.size": 3, "extra_groups": 2, "rounds": 6000})
    noise_before, noise_after = (errors(each) / each.truth.spread for each in (before, after))
    assert noise_after[:5000] == pytest.approx(noise_before)
    was, now = (each.features[:5000] == "yes" for each in (before, after))
    assert was.rural.equals(now.rural) and 0 < (was.rainy != now.rainy).mean() < 0.02
    assert not np.allclose(errors(loaded(seed=1)), errors(before))


def test_a_dragged_or_swept_knob_gives_the_run_of_its_settings():
    settings = moved(SETTINGS, {"trait1.noise": 4, "m": 20})
    assert (settings.data.traits[0].noise, settings.m) == (4, 20)
    whole = run(settings)
    assert summary_json(after_move(run(SETTINGS), settings)) == summary_json(whole)
    table = Sweep(SETTINGS, {"trait1.noise": [2, 4], "m": [20]}, seeds=1).table(Context())
    swept = table[table["trait1.noise"] == 4].set_index("method")["mean_width"]
    assert dict(swept) == {name: each.mean_width for name, each in whole.summaries.items()}


def test_chosen_groups_follow_the_traits():
    own = group_where("round number", ">", 100.0)
    watched = [replace(group, protected=False) for group in SETTINGS.data.groups]
    settings = SETTINGS.changed(groups=(*watched, own))
    renamed = settings.with_edited_data(settings.data.with_options({"trait2.name": "remote"}))
    assert renamed.data.events[0].who == "remote"
    assert [(group.name, group.protected) for group in renamed.groups] == [
        ("rainy", False),
        ("not rainy", False),
        (own.name, True),
        ("remote", True),
        ("not remote", True),
    ]
    assert not renamed.data.without_trait("remote").events


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rounds": "50"}, "rounds: must be greater than or equal to 200"),
        ({"trait2.share": "1.5"}, "trait2.share: must be less than or equal to 1"),
        ({"trait1.name": "Rural"}, "is taken"),
        ({"trait1.name": "not rural"}, "is taken"),
        ({"trait1.name": "everyone"}, "is taken"),
        ({"trait1.name": ""}, "needs a name of 1 to 30"),
        ({"event1.who": "nobody"}, "hits Everyone or rainy or rural"),
        ({"trait4.share": 0.1}, "no option “trait4.share”.* has trait1.name"),
        ({"trait1.size": 2}, "no option"),
        ({"kind": "drift"}, "no option"),
        ({"events": [{}] * 7}, "at most 6"),
    ],
)
def test_a_bad_option_names_its_limit(options, message):
    with pytest.raises(InputError, match=message):
        loaded(**options)
