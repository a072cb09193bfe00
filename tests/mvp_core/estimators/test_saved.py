import base64
import datetime
import json
import lzma
import os
import subprocess
import sys
import zlib

import pandas as pd
import pytest

from mvp_core import MVP, Calibrator, MultiscaleMVP
from mvp_core.errors import InputError
from mvp_core.methods.registry import METHODS
from tests.conftest import ROOT
from tests.mvp_core.estimators.shops import play_days, sales

LOG = sales(60)
GROUPS = ["channel", {"big": "forecast > 100"}]


def in_mid_stream(method, **options):
    """With outcomes pending, some of them for a label that the history did not have."""
    calibrator = Calibrator(groups=GROUPS, series="shop", floor=0, method=method, **options)
    play_days(calibrator.fit(LOG[:120], "forecast", "sales"), LOG[120:180])
    with pytest.warns(UserWarning, match="phone"):
        sets = calibrator.predict(LOG[180:198].replace("online", "phone"), "forecast")
    return calibrator, sets


def go_on(calibrator, sets):
    calibrator.update(sets[::-1], LOG.sales[180:198])
    return play_days(calibrator, LOG[198:].replace("online", "phone")), calibrator.report()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((name, {}) for name in METHODS),
        ("adaptive", {"scale": "series"}),
        ("adaptive", {"side": "lower", "horizon": "shop"}),
        (MVP(m=9, seed=None), {"side": "upper", "scale": "relative"}),
        (MultiscaleMVP(levels={1: 1, 4: 9}), {"scale": "fixed"}),
    ],
    ids=str,
)
def test_a_restart_changes_no_later_interval(tmp_path, method, options):
    calibrator, sets = in_mid_stream(method, **options)
    calibrator.save(tmp_path / "state.json")
    json.loads((tmp_path / "state.json").read_text(), parse_constant=pytest.fail)
    loaded = Calibrator.load(str(tmp_path / "state.json"))
    for theirs, ours in zip(go_on(loaded, sets), go_on(calibrator, sets), strict=True):
        pd.testing.assert_frame_equal(theirs, ours, check_exact=True)


def test_a_group_that_is_a_function_is_asked_for_again(tmp_path):
    functions, path = {"big": lambda table: table.forecast > 100}, tmp_path / "state.json"
    calibrator = Calibrator(groups=functions).fit(LOG, "forecast", "sales")
    calibrator.save(path)
    with pytest.raises(InputError, match="'big' was a function"):
        Calibrator.load(path)
    assert play_days(Calibrator.load(path, functions), LOG[:12]).equals(
        play_days(calibrator, LOG[:12])
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 3', '"version": 99', "format version 99"),
        ('"issued": 78', '"issued": 79', "damaged"),
        ("calibrator", "settings", "not a saved calibrator"),
        ("}}}", "", "cut short"),
    ],
)
def test_a_spoiled_file_is_refused(tmp_path, old, new, message):
    path = tmp_path / "state.json"
    in_mid_stream("mvp")[0].save(path)
    path.write_text(path.read_text().replace(old, new) if new else path.read_text()[:-9])
    with pytest.raises(InputError, match=message):
        Calibrator.load(path)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "state.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        in_mid_stream("mvp")[0].save(tmp_path / "state.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


# Written by `in_mid_stream` in each format, each with every ninth upper bound that came next.
RELEASED = {
    f"{path.name}: {case}": stored
    for path in sorted((ROOT / "tests/saved").glob("calibrators-version-*.json.xz"))
    for case, stored in json.loads(lzma.decompress(path.read_bytes())).items()
}


@pytest.mark.parametrize("case", RELEASED)
def test_what_a_format_stored_goes_on_as_it_did(tmp_path, case):
    (tmp_path / "state.json").write_text(RELEASED[case]["file"])
    pending = pd.DataFrame({"ticket": range(60, 78)}, LOG.index[180:198])
    calibrator = Calibrator.load(tmp_path / "state.json")
    sets, _ = go_on(calibrator, pending)
    # A release may improve the error model, so sets that rest on it need only be near.
    tolerance = 0.01 if calibrator._state.pipeline.is_learned else 1e-9
    assert sets.upper[::9].tolist() == pytest.approx(RELEASED[case]["upper"], rel=tolerance)


def unpacked(stored):
    """With each array's bytes in place of their compressed form, which may depend on zlib."""
    if isinstance(stored, list):
        return [unpacked(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    if "data" in stored:
        return stored["shape"], zlib.decompress(base64.b64decode(stored["data"]))
    return {name: unpacked(item) for name, item in stored.items()}


@pytest.mark.parametrize("case", [case for case in RELEASED if "version-1" not in case])
def test_a_stored_error_scale_and_the_pending_sets_open_whole_and_unchanged(tmp_path, case):
    path = tmp_path / "state.json"
    path.write_text(RELEASED[case]["file"])
    Calibrator.load(path).save(path)
    before, after = (
        json.loads(text)["state"]["engine"] for text in (RELEASED[case]["file"], path.read_text())
    )
    for part in ("errors", "pending", "tallies"):
        assert unpacked(after[part]) == unpacked(before[part])


@pytest.mark.parametrize(
    "condition",
    [
        "date >= 2023-01-15",
        ("date", ">=", pd.Timestamp("2023-01-15")),
        ("date", ">", datetime.date(2023, 1, 14)),
        ("date", "not in", list(LOG.date.unique()[:14].to_numpy())),
    ],
)
def test_a_group_with_a_date_is_saved(tmp_path, condition):
    calibrator = Calibrator(groups={"late": condition}).fit(LOG[:120], "forecast", "sales")
    calibrator.save(tmp_path / "state.json")
    loaded = Calibrator.load(tmp_path / "state.json")
    assert play_days(loaded, LOG[60:180]).equals(play_days(calibrator, LOG[60:180]))
    assert loaded.report().n["late"] == 180 - 14 * 6


class OfShops(Calibrator):
    def __init__(self, owner, delta=0.2):
        super().__init__(delta, groups="channel", series="shop", floor=0)
        self.owner = owner


def test_what_a_subclass_saves_loads_as_either_class(tmp_path):
    calibrator = OfShops("north").fit(LOG[:120], "forecast", "sales")
    calibrator.save(tmp_path / "state.json")
    own, plain = (cls.load(tmp_path / "state.json") for cls in (OfShops, Calibrator))
    assert (type(own), own.owner, type(plain)) == (OfShops, "north", Calibrator)
    expected = play_days(calibrator, LOG[120:])
    assert all(play_days(loaded, LOG[120:]).equals(expected) for loaded in (own, plain))
    with pytest.raises(InputError, match=r"cannot hold.*pickle"):
        OfShops(object()).fit(LOG, "forecast", "sales").save(tmp_path / "state.json")


HALTED_WRITER = """
import os, pathlib, sys
from mvp_core._support.files import write_files

os.fsync = lambda descriptor: (print(flush=True), input())
write_files({pathlib.Path(sys.argv[1]): b"half"})
"""


def test_a_save_removes_what_a_killed_one_left_and_nothing_else(tmp_path):
    path = tmp_path / "state.json"
    (tmp_path / "video.part").write_text("not ours")
    calibrator = Calibrator().fit(LOG, "forecast", "sales")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HALTED_WRITER, path], **pipes) as writer:
        writer.stdout.readline()
        calibrator.save(path)
        assert len(list(tmp_path.iterdir())) == 3, "a writer that is at work keeps its draft"
        writer.kill()
    calibrator.save(path)
    assert {file.name for file in tmp_path.iterdir()} == {"state.json", "video.part"}
