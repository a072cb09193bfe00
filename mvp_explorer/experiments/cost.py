"""A rough model of how long a run takes, good enough to tell seconds from minutes."""

from mvp_core.engine.steps import suited_steps
from mvp_core.groups import Group
from mvp_core.groups.group import membership_of
from mvp_core.methods.split import CalibratedMethod
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.remembering import remembered
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import chosen_groups, with_chosen_scale
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.plugins.sources import OwnSource

_SECONDS_PER_RUN = 3e-4
_SAMPLE = 1000
# In nanoseconds for each round, on one core.
_ANY_METHOD = 200
_PER_GROUP = 2
_PER_BUCKET = {"mvp": 0.15, "multiscale": 1.2}  # in each of the round's groups
_PER_SCORE_LOOKED_BACK_ON = 0.17
_ERROR_MODEL = 700
_PER_GROUP_TO_PREPARE = 10


def seconds_in_own_code(settings: Settings, stream: Stream) -> float:
    """As last measured, for one run with its data drawn afresh."""
    own = (OWN_METHODS[name] for name in settings.methods if name in OWN_METHODS)
    loading = settings.data.seconds_to_load() if isinstance(settings.data, OwnSource) else 0
    return loading + len(stream) * sum(entry.seconds_per_round for entry in own)


def estimated_seconds(settings: Settings, stream: Stream, prepared: bool = False) -> float:
    """With `prepared`, the groups and the error model are there already."""
    groups = chosen_groups(settings, stream)
    lookback = min(settings.lookback or suited_steps(1)["lookback"], len(stream))
    seconds = 0.0
    nanoseconds = 0.0
    if not prepared:
        is_learned = with_chosen_scale(stream, settings.data).error_scale == "learned"
        nanoseconds += _ERROR_MODEL * is_learned + _PER_GROUP_TO_PREPARE * len(groups)
    for method in settings.methods:
        entry = METHODS[method]
        seconds += _SECONDS_PER_RUN
        if method in OWN_METHODS:
            seconds += entry.seconds_per_round * len(stream)
        elif issubclass(entry.cls, CalibratedMethod):
            seconds += settings.data.seconds_to_rescore()
        nanoseconds += _ANY_METHOD + _PER_GROUP * len(groups)
        nanoseconds += _PER_BUCKET.get(method, 0) * settings.m * _groups_per_round(stream, groups)
        if "lookback" in entry.parameters:
            nanoseconds += _PER_SCORE_LOOKED_BACK_ON * lookback
    return seconds + 1e-9 * nanoseconds * len(stream)


@remembered
def _groups_per_round(stream: Stream, groups: tuple[Group, ...]) -> float:
    """With “Everyone”."""
    sample = stream.visible.sample(min(_SAMPLE, len(stream)), random_state=0)
    return 1 + membership_of(groups, sample).sum() / len(sample)
