"""The calibrators and the command play a log alike."""

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from mvp_core import ACI, GCACI, Calibrator, LabelCalibrator
from mvp_core.methods.registry import METHODS

START = pd.Timestamp("2024-01-01")


def forecast_log(sizes, lead):
    """With `sizes` rows on its dates, each forecast `lead` days before."""
    rng = np.random.default_rng(0)
    day = np.repeat(np.arange(len(sizes)), sizes)
    log = pd.DataFrame({"date": START + pd.to_timedelta(day, "D")})
    log["cutoff"] = log.date - pd.Timedelta(days=lead)
    log["region"] = rng.choice(["north", "south", None], len(log), p=[0.6, 0.3, 0.1])
    log["predicted"] = rng.uniform(50, 150, len(log)).round(3)
    noise = np.where(log.region == "south", 15, 5) * rng.normal(size=len(log))
    return log.assign(actual=(log.predicted + noise).round(3))


LOGS = {
    "400 rows a date": (forecast_log([400] * 12, 1), 1),
    "dates of unlike size": (forecast_log([300, 420, 150, 380, 10, 500] * 2, 1), 1),
    "late outcomes": (forecast_log([20] * 100, 4), 4),
    "late outcomes and many rows a date": (forecast_log([400] * 12, 3), 3),
}


def of_the_command(command, folder, log, *flags):
    """Its rounds, and the rows whose outcomes its first scored forecast knew."""
    log.to_csv(folder / "log.csv", index=False)
    times = ("--date", "date", "--made", "cutoff", "--series", "none")
    command("run", folder / "log.csv", *times, *flags, "--out", folder / "rounds.csv")
    rounds = pd.read_csv(folder / "rounds.csv").query("phase == 'scored'")
    return rounds, log.date <= log.cutoff[rounds.index[0]]


def day_by_day(calibrator, log):
    given = pd.DataFrame()
    for cutoff, rows in log.groupby("cutoff"):
        if len(come := given[log.date[given.index] == cutoff]):
            calibrator.update(come, log.actual[come.index])
        given = pd.concat([given, calibrator.predict(rows, "predicted")])
    return given


def assert_same_sets(sets, rounds, name):
    expected = rounds[[f"{name}_lower", f"{name}_upper"]]
    found = sets.loc[rounds.index, ["lower", "upper"]]
    # The file has 8 digits, and no ends for an empty set, which the calibrator gives as a point.
    empty = expected.isna().all(axis=1)
    assert (found.lower == found.upper)[empty].all()
    np.testing.assert_allclose(found[~empty], expected[~empty], rtol=1e-6, atol=1e-4)


@pytest.mark.parametrize("scale", ["learned", "shared"])
@pytest.mark.parametrize("case", LOGS)
def test_the_command_and_a_calibrator_give_the_same_sets(command, tmp_path, case, scale):
    log, lead = LOGS[case]
    flags = [flag for name in METHODS for flag in ("--method", name)]
    rounds, past = of_the_command(
        command, tmp_path, log, "--group", "region", "--scale", scale, *flags
    )
    log = log.assign(ahead=pd.read_csv(tmp_path / "rounds.csv")["steps ahead"])
    for name in METHODS:
        calibrator = Calibrator(groups="region", method=name, scale=scale, horizon="ahead")
        calibrator.fit(log[past], "predicted", "actual", "date", "cutoff")
        sets = calibrator.replay(log[~past], "predicted", "actual", "date", "cutoff")
        assert_same_sets(sets, rounds, name)
        if log.date[past].nunique() >= lead:  # or it cannot tell how many rows will be awaited
            calibrator.fit(log[past], "predicted", "actual", "date", "cutoff")
            assert_same_sets(day_by_day(calibrator, log[~past]), rounds, name)


@pytest.mark.parametrize(
    ("method", "flags"),
    [
        (GCACI, ()),
        (GCACI(), ()),
        (GCACI(lr=0.02), ("--lr", 0.02)),
        (GCACI().set_params(lr=0.02), ("--lr", 0.02)),
        (ACI(gamma=0.005), ("--gamma", 0.005)),
        (ACI(lookback=100), ("--lookback", 100)),
    ],
    ids=str,
)
def test_only_a_step_that_was_given_stays_also_through_a_restart(command, tmp_path, method, flags):
    log, _ = LOGS["400 rows a date"]
    name = "aci" if isinstance(method, ACI) else "gcaci"
    rounds, past = of_the_command(
        command, tmp_path, log, "--group", "region", "--method", name, *flags
    )
    calibrator = clone(Calibrator(groups="region", method=method))
    calibrator.fit(log[past], "predicted", "actual", "date", "cutoff").save(tmp_path / "state")
    assert_same_sets(day_by_day(Calibrator.load(tmp_path / "state"), log[~past]), rounds, name)


@pytest.mark.parametrize("name", ["gcaci", "tracker", "aci"])
def test_a_history_without_dates_starts_well_and_later_batches_do_not_overshoot(name):
    log, _ = LOGS["400 rows a date"]
    calibrator = Calibrator(groups="region", method=name).fit(log[:400], "predicted", "actual")
    alone = (
        clone(calibrator).fit(log[:400], "predicted", "actual").predict(log[400:401], "predicted")
    )
    assert day_by_day(calibrator, log[400:])[:1].equals(alone)
    overall = calibrator.report().loc["Everyone"]
    assert overall.coverage == pytest.approx(0.9, abs=0.04) and overall.unbounded_share == 0


def test_the_command_and_a_label_calibrator_give_the_same_sets(command, tmp_path):
    rng = np.random.default_rng(0)
    log = LOGS["late outcomes and many rows a date"][0][["date", "cutoff"]].copy()
    log["risk"] = rng.beta(2, 4, len(log)).round(4)
    log["state"] = np.where(rng.random(len(log)) < log.risk, "sick", "healthy")
    flags = [flag for name in METHODS for flag in ("--method", name)]
    roles = ("--label", "state", "--probability", "risk", "--group", "state")
    rounds, past = of_the_command(command, tmp_path, log, *roles, *flags)
    for name in METHODS:
        calibrator = LabelCalibrator(method=name).fit(log[past], "risk", "state", "date", "cutoff")
        sets = calibrator.replay(log[~past], "risk", "state", "date", "cutoff").loc[rounds.index]
        for state in sets:
            assert sets[state].equals(rounds[f"{name}_set"].fillna("").str.contains(state)), name
