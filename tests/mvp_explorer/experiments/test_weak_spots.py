from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mvp_core.errors import InputError
from mvp_core.groups import Condition
from mvp_core.groups.group import membership_of
from mvp_core.groups.text import typed_group
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.group_names import name_of
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.weak_spots import spots_of, unprotected, with_group
from mvp_explorer.lessons.presets import PRESETS

TABLE = pd.DataFrame(
    {"miles": [100, 2500, 3000], "hour": [19, 7, 18], "sales region": ["North", "South", "North"]}
)


def test_the_picture_of_before_is_the_run_in_which_the_group_is_only_watched():
    result = run(PRESETS["wages"])
    spot = spots_of(result.runs["mvp"])[0]
    settings = with_group(result, spot.group)
    assert storage.from_token(storage.to_token(settings)).groups[-1] == spot.group
    protected = run(settings)
    watched = run(with_group(result, replace(spot.group, protected=False)))
    before = unprotected(protected, len(settings.groups))["mvp"]
    thresholds = watched.runs["mvp"].scored.thresholds
    assert np.array_equal(before.scored.thresholds, thresholds)
    assert before.verdict.coverage[-1] < protected.verdicts["mvp"].coverage[-1]
    assert spots_of(watched.runs["mvp"])[0].is_named and not spot.is_named


@pytest.mark.parametrize(
    ("conditions", "name"),
    [
        ([("miles", ">", 2000.0), ("hour", "≥", 13.0)], "miles over 2,000, leaving from 13:00"),
        ([("miles", ">", 0.5), ("miles", "≤", 2.0)], "miles 0.5 to 2"),
        ([("hour", "≤", 8.0)], "leaving before 09:00"),
        ([("weekday", "is", "Saturday", "Sunday")], "on Saturday or Sunday"),
    ],
)
def test_a_found_group_is_named_in_the_datas_words(conditions, name):
    made = [Condition(column, test, tuple(values)) for column, test, *values in conditions]
    assert name_of(made, {"hour": "leaving {}"}) == name


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("miles > 2000 and hour >= 18", [False, False, True]),
        ("Miles > 2000", [False, True, True]),
        ("`sales region` == ‘North’", [True, False, True]),
        ("hour in [7, 19]", [True, True, False]),
    ],
)
def test_a_typed_condition_gives_its_rows(text, members):
    assert membership_of([typed_group(text, TABLE)], TABLE)[:, 0].tolist() == members


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("miles >", "cannot be read"),
        ("len(miles) > 1", "No group can use “len"),
        ("price > 3", "price"),
        ("`sales region` > 3", "sales region"),
        ("`sales region` == None", "neither text nor a number"),
        ("miles > 1e305", "neither text nor a number"),
    ],
)
def test_a_typed_condition_that_cannot_hold_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        typed_group(text, TABLE)
