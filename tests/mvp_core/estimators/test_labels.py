import json
import lzma
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone

from mvp_core import Calibrator, InputError, LabelCalibrator
from mvp_core.engine.method_spec import MethodSpec
from mvp_core.methods.registry import METHODS
from tests.conftest import ROOT

CLASSES = ["cat", "dog", "fox"]


def animals(rows=6000):
    """Foxes are rare. The probabilities are the true ones."""
    rng = np.random.default_rng(0)
    log = pd.DataFrame(rng.dirichlet([2, 2, 0.3], rows), columns=CLASSES)
    drawn = (rng.random((rows, 1)) > log.cumsum(axis=1).to_numpy()[:, :2]).sum(axis=1)
    place = rng.choice(["town", "wood"], rows)
    return log.assign(animal=np.array(CLASSES)[drawn], place=place, day=np.arange(rows) // 20)


LOG = animals()
PAST, LATER = LOG[:1000], LOG[1000:]


def fitted(**options):
    return LabelCalibrator(groups=["place"], **options).fit(PAST, CLASSES, "animal")


def play_days(calibrator, log):
    days = []
    for _, today in log.groupby("day"):
        days.append(calibrator.predict(today, CLASSES))
        calibrator.update(days[-1], today.animal)
    return pd.concat(days)[CLASSES]


@pytest.mark.parametrize("name", METHODS)
def test_a_method_that_uses_groups_covers_the_rare_class(name):
    calibrator = fitted(method=name)
    sets = calibrator.replay(LATER, CLASSES, "animal")
    foxes = sets.fox[LATER.animal == "fox"]
    assert calibrator.report().loc["true class fox"].tolist()[:2] == [len(foxes), foxes.mean()]
    assert (foxes.mean() > 0.85) == METHODS[name].cls.uses_groups
    assert calibrator.report().mean_size["Everyone"] == pytest.approx(sets.sum(axis=1).mean())


@pytest.mark.parametrize("name", METHODS)
def test_the_true_label_meets_the_threshold_of_a_method_that_is_told_the_class(name):
    """So whatever is proved of the method's groups holds for the classes."""
    sets = fitted(method=name).replay(LATER[:500], CLASSES, "animal")
    log = LOG[:1500]
    of_class = pd.get_dummies(log.animal).to_numpy()
    membership = np.c_[np.ones(len(log), bool), pd.get_dummies(log.place), of_class]
    scores = (1 - log[CLASSES].to_numpy()[of_class]).round(10)
    covered = scores <= MethodSpec(name, {}).build(6).run(scores, membership)
    assert sets.to_numpy()[of_class[1000:]].tolist() == covered[1000:].tolist()


@pytest.mark.filterwarnings("ignore:Not seen before")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"score": "APS", "method": "mvp", "protect_classes": ["fox"]},
        {"score": "RAPS", "method": "conservative", "protect_everyone": False},
        {"method": "aci", "never_empty": True},
    ],
    ids=str,
)
def test_days_restarts_and_one_replay_give_the_same_sets(options, tmp_path):
    log = LATER[:200]
    calibrator = fitted(**options)
    first = play_days(calibrator, log[:100])
    pending = calibrator.predict(log[100:120].assign(place="farm"), CLASSES)
    calibrator.save(tmp_path / "state.json")
    replayed = fitted(**options).replay(log[:100], CLASSES, "animal", date="day")
    pd.testing.assert_frame_equal(first, replayed)
    copies = LabelCalibrator.load(tmp_path / "state.json"), pickle.loads(pickle.dumps(calibrator))
    later = [
        play_days(one.update(pending[::-1], log.animal[100:120]), log[120:].replace("wood", "farm"))
        for one in (calibrator, *copies)
    ]
    assert later[0].equals(later[1]) and later[0].equals(later[2])
    with pytest.raises(InputError, match="not a saved calibrator of the class Calibrator"):
        Calibrator.load(tmp_path / "state.json")


@pytest.mark.parametrize("version", [2, 3])
def test_what_a_release_saved_goes_on_as_it_did(tmp_path, version):
    """It was saved with the outcomes of the first 20 later rows pending."""
    stored = json.loads(
        lzma.decompress((ROOT / f"tests/saved/labels-version-{version}.json.xz").read_bytes())
    )
    (tmp_path / "state.json").write_text(stored["file"])
    calibrator = LabelCalibrator.load(tmp_path / "state.json")
    calibrator.update(pd.DataFrame({"ticket": range(20)}), LATER.animal[:20].to_numpy())
    assert play_days(calibrator, LATER[20:200]).to_numpy().tolist() == stored["sets"]


def test_never_empty_sets_add_the_top_guess_and_nothing_else():
    plain, filled = (
        fitted(delta=0.5, never_empty=on).replay(LATER, CLASSES, "animal") for on in (False, True)
    )
    empty = ~plain.any(axis=1)
    assert empty.any() and filled[~empty].equals(plain[~empty])
    assert (filled[empty].sum(axis=1) == 1).all()
    assert filled[empty].idxmax(axis=1).equals(LATER[CLASSES][empty].idxmax(axis=1))


def test_probabilities_may_be_names_a_table_or_an_array():
    expected = fitted().predict(LATER[:50], CLASSES)
    for table, shape in (
        (lambda log: log, lambda log: log[CLASSES]),
        (lambda log: log, lambda log: log[CLASSES].to_numpy()),
        (pl.from_pandas, lambda log: CLASSES),
    ):
        calibrator = LabelCalibrator(groups=["place"]).fit(table(PAST), shape(PAST), "animal")
        sets = calibrator.predict(table(LATER[:50]), shape(LATER[:50]))
        assert list(sets.columns) == [*CLASSES, "ticket"]
        assert np.array_equal(sets.to_numpy(), expected.to_numpy())
    two = LabelCalibrator().fit(None, PAST.fox.to_numpy(), (PAST.animal == "fox").astype(int).array)
    assert list(two.predict(None, [0.5])) == [0, 1, "ticket"]


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_lone_probability_of_the_first_class_gets_a_warning_whose_advice_works():
    past = PAST.assign(animal=PAST.animal.where(PAST.animal == "fox", "other"))
    with pytest.warns(UserWarning, match=r"give classes=\['other', 'fox'\]"):
        swapped = LabelCalibrator().fit(past, "fox", "animal")
    right = LabelCalibrator(classes=["other", "fox"]).fit(past, "fox", "animal")
    sizes = [c.predict(LATER, "fox")[["fox", "other"]].sum(axis=1).mean() for c in (right, swapped)]
    assert sizes[0] < sizes[1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.predict(LATER, CLASSES[:2]), "3 classes, but 2"),
        (lambda c: c.predict(LATER, 5 * LATER[CLASSES]), "outside"),
        (
            lambda c: c.replay(LATER.assign(animal="owl"), CLASSES, "animal"),
            "not one of the classes",
        ),
        (lambda c: c.fit(PAST, PAST[CLASSES].to_numpy(), PAST.place), "Give the classes"),
        (lambda c: fitted(protect_classes=["owl"]), "'owl' is not one"),
        (lambda c: LabelCalibrator().fit(None, np.eye(101), np.arange(101)), "limit is 100"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, message):
    calibrator = fitted()
    before = pickle.dumps(calibrator)
    with pytest.raises(InputError, match=message):
        call(calibrator)
    assert pickle.dumps(calibrator) == before


@pytest.mark.parametrize("names", [CLASSES, ["p_cat", "p_dog", "p_fox"], ["p1", "p2", "p3"]])
@pytest.mark.parametrize("kind", [pd.DataFrame, pl.from_pandas])
def test_named_probabilities_may_come_in_another_order(names, kind, tmp_path):
    past, later = (
        kind(log.rename(columns=dict(zip(CLASSES, names, strict=True)))) for log in (PAST, LATER)
    )
    LabelCalibrator(groups=["place"]).fit(past, names, "animal").save(tmp_path / "state.json")
    expected = fitted().predict(LATER, CLASSES).to_numpy()
    for reordered in (names[::-1], later[names[::-1]]):
        sets = LabelCalibrator.load(tmp_path / "state.json").predict(later, reordered)
        assert np.array_equal(sets.to_numpy(), expected)


@pytest.mark.parametrize(("prefix", "classes"), [("", None), ("", CLASSES), ("p_", None)])
def test_fit_tells_by_their_names_whose_the_probabilities_are(prefix, classes):
    past, later = (log[CLASSES[::-1]].add_prefix(prefix) for log in (PAST, LATER))
    calibrator = LabelCalibrator(groups=["place"], classes=classes).fit(PAST, past, "animal")
    sets = calibrator.predict(LATER, later)
    assert sets[CLASSES].equals(fitted().predict(LATER, CLASSES)[CLASSES])


def test_numbered_columns_are_followed_by_their_numbers_or_else_by_position():
    def upon(past, later):
        calibrator = LabelCalibrator().fit(None, PAST[CLASSES].set_axis(past, axis=1), PAST.animal)
        return calibrator.predict(None, later)

    numbered = LATER[CLASSES].set_axis([0, 1, 2], axis=1)
    expected = upon(CLASSES, LATER[CLASSES])
    assert upon([0, 1, 2], numbered[[2, 0, 1]]).equals(expected)
    assert upon([1, 2, 3], numbered).equals(expected)


def test_a_probability_that_fit_had_is_missed_by_name():
    with pytest.raises(InputError, match="'fox' is missing now"):
        fitted().predict(LATER.assign(owl=LATER.fox), ["dog", "owl", "cat"])


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_protected_class_with_too_few_rows_gets_a_warning():
    foxes = PAST.index[PAST.animal == "fox"]
    with pytest.warns(UserWarning, match="needs 9 past rows.*'fox' has 8") as caught:
        LabelCalibrator().fit(PAST.drop(foxes[8:]), CLASSES, "animal")
    assert caught[0].filename == __file__
    LabelCalibrator().fit(PAST.drop(foxes[9:]), CLASSES, "animal")
    LabelCalibrator(protect_classes=["cat"]).fit(PAST.drop(foxes[8:]), CLASSES, "animal")


def test_it_can_be_cloned_with_its_classes():
    calibrator = fitted(classes=CLASSES, protect_classes=["fox"])
    twin = clone(calibrator).fit(PAST, CLASSES, "animal")
    assert twin.predict(LATER, CLASSES).equals(calibrator.predict(LATER, CLASSES))
