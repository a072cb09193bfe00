"""The methods against plain NumPy and other libraries, and a sweep on one core and two."""

import warnings
from functools import partial

import numpy as np
from crepes import ConformalRegressor
from mapie.regression import TimeSeriesRegressor
from sklearn.dummy import DummyRegressor

from benchmarks.timing import Measurements, seconds
from mvp_core import ACI, MVP, AdaptiveMVP, MultiscaleMVP, SplitConformal
from mvp_core._support.arrays import Floats
from mvp_core.methods.algorithm1 import Algorithm1
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.sweep_knobs import knob_values

_CALIBRATION = 100
_MAPIE_ROUNDS = 1000


def rows() -> Measurements:
    log = run(Settings(protect_everyone=False)).setup.log
    yield from _mvp(log.scores, log.membership)
    yield from _extensions()
    yield from _rivals(log.scores)
    yield from _grid()


def _mvp(scores: Floats, membership: np.ndarray) -> Measurements:
    def plain() -> None:
        mvp = Algorithm1(20, eta=MVP(20).eta)
        for score, groups in zip(scores, membership, strict=True):
            mvp.update(score, mvp.predict(groups), groups)

    def stepped() -> None:
        mvp = MVP(20)
        for score, groups in zip(scores, membership, strict=True):
            mvp.update(score, mvp.predict(groups), groups)

    base, *ours = np.array(seconds(plain, lambda: MVP(20).run(scores, membership), stepped))
    names = ("`MVP.run` against plain NumPy", "`predict` + `update` against plain NumPy")
    for name, taken in zip(names, ours, strict=True):
        pace = f"{1e6 * taken / len(scores):.2f} against {1e6 * base / len(scores):.0f} µs a round"
        yield name, f"{base / taken:.1f}× ({pace})"


def _extensions() -> Measurements:
    """On 20,000 uniform scores. Each group but the first holds a random half of the rounds."""
    rng = np.random.default_rng(0)
    scores = rng.random(20_000)
    groups = {count: rng.random((len(scores), count)) < 0.5 for count in (20, 512)}
    for membership in groups.values():
        membership[:, 0] = True

    def play(kind: type[AdaptiveMVP | MultiscaleMVP | MVP], count: int) -> None:
        kind(count).run(scores, groups[count])

    jobs = ((MVP, 20), (MultiscaleMVP, 20), (AdaptiveMVP, 20), (AdaptiveMVP, 512))
    mvp, multiscale, adaptive, crowded = seconds(*(partial(play, *job) for job in jobs))
    for name, taken in (("multiscale MVP", multiscale), ("Adaptive MVP", adaptive)):
        pace = f"{1e6 * taken / len(scores):.1f} µs a round"
        yield f"Time of {name} against MVP, 20 groups", f"{taken / mvp:.1f}× ({pace})"
    yield "Time of Adaptive MVP, 512 groups against 20", f"{crowded / adaptive:.1f}×"


def _rivals(scores: Floats) -> Measurements:
    past = scores[:_CALIBRATION]
    rest = scores[_CALIBRATION:]

    def mapie() -> None:
        x = np.zeros((_CALIBRATION, 1))
        model = DummyRegressor(strategy="constant", constant=0).fit(x, past)
        with warnings.catch_warnings(action="ignore"):
            aci = TimeSeriesRegressor(model, method="aci", cv="prefit").fit(x, past)
            for score in rest[:_MAPIE_ROUNDS, None]:
                # This call predicts the round's interval itself, so no other is charged.
                aci.adapt_conformal_inference(x[:1], score, gamma=0.005, confidence_level=0.9)
                aci.update(x[:1], score)

    def crepes() -> None:
        ConformalRegressor().fit(past).predict_int_online(0 * rest, rest, confidence=0.9)

    def looped_aci() -> None:
        aci = ACI()
        aci.warm_start(past)
        for score in rest[:_MAPIE_ROUNDS]:
            aci.update(score, aci.predict())

    for name, theirs, ours in (
        ("ACI against MAPIE, both round by round", mapie, looped_aci),
        (
            "Split conformal against crepes, both in one call",
            crepes,
            lambda: SplitConformal().run(scores),
        ),
    ):
        slow, fast = seconds(theirs, ours)
        yield name, f"{slow / fast:,.0f}×"


def _grid() -> Measurements:
    settings = Settings(data=data_set("regression", length=5000), methods=("mvp",))
    stream = run(settings).setup.stream
    sweep = Sweep(settings, {knob: knob_values(knob, settings, stream) for knob in ("m", "eta")})
    one, two = seconds(*(partial(sweep.table, Context(), jobs) for jobs in (1, 2)), repeats=3)
    yield "10 × 10 grid × 10 seeds, 5,000 rounds", f"{two:.1f} s"
    yield "The same, two cores against one", f"{one / two:.2f}×"
