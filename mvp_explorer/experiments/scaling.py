"""A stream's errors, put through the pipeline that its warm-up gives."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core.engine.pipeline import Pipeline
from mvp_core.scores.error_model.model import Covariates
from mvp_core.scores.sets import PredictionSets
from mvp_core.scores.unit_interval import MIN_WARM_UP
from mvp_core.timing import Clock, Schedule, events_for, one_by_one, rounds_of
from mvp_explorer.data.source import IntervalSource, Source
from mvp_explorer.data.stream import Stream

_USUAL_WARM_UP = 100


class Scaled(NamedTuple):
    sets: PredictionSets  # with each round's error scale
    pipeline: Pipeline
    limits: Floats


def with_chosen_scale(stream: Stream, source: Source) -> Stream:
    """On request, an error model replaces a built-in data set's scale, and split's own model."""
    if not isinstance(source, IntervalSource) or source.scale == "auto":
        return stream
    warm_up = max(stream.warm_up, min(len(stream) // 10, _USUAL_WARM_UP), MIN_WARM_UP)
    return replace(stream, error_scale="learned", scale=None, holdout=None, warm_up=warm_up)


def scaled(
    stream: Stream, clock: Clock, schedule: Schedule, membership: Bools, delta: float
) -> Scaled:
    """`membership` holds the protected groups."""
    sets = stream.sets
    past = schedule.history
    if stream.scale is not None:
        pipeline = Pipeline.on(stream.scale, sets.scores()[past])
    else:
        known = Covariates(membership, stream.series, stream.horizons)
        history = (
            _as_it_happened(past, clock) if stream.error_scale == "learned" else one_by_one(past)
        )
        pipeline, sets = Pipeline.fit(sets, history, known, stream.error_scale, delta)
        sets = pipeline.apply_error_scale(sets, schedule.events, known)
    limits = np.full(len(membership), np.inf)
    pipeline.set_limits(sets, schedule.events, limits)
    return Scaled(sets, pipeline, limits)


def _as_it_happened(past: Ints, clock: Clock) -> Ints:
    """The events of these rounds, with their true delays."""
    events = events_for(len(past), clock.outcome_times[past], clock.forecast_times[past])
    rounds = past[rounds_of(events)]
    return np.where(events < 0, ~rounds, rounds)
