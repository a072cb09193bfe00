"""Named settings, opened by `?preset=NAME`. The lesson plan links to them, so names stay."""

from dataclasses import replace

from mvp_core.groups.group import group_where
from mvp_explorer.data.models.classification import TRUE_CLASS
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.scenario import Event, Trait
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.methods import OWN_METHODS

# What a visitor sees first. `Settings()` keeps its own data, which links and commands rely on.
LANDING = Settings().with_data(data_set("flights"))


def landing() -> Settings:
    """With the user's own methods on, where there are any."""
    return LANDING.changed(methods=(*OWN_METHODS, *LANDING.methods))


_RAINY = Trait(name="rainy", share=0.3, noise=2.5)
SCENARIOS = {
    "Two traits": data_set("scenario"),
    "A small noisy group": data_set(
        "scenario", traits=[Trait(name="small", share=0.05, noise=4)], events=[]
    ),
    "A shift in one group": data_set(
        "scenario",
        traits=[Trait(name="rural", share=0.25, noise=1)],
        events=[Event(time=0.5, size=3, who="rural")],
    ),
    "A hundred groups": data_set("scenario", traits=[_RAINY], events=[], extra_groups=98),
}

_START = Settings()
_WATCHED = replace(group_where("trait A", "is", "yes"), protected=False)
_CLASSES_WATCHED = tuple(
    replace(group_where(TRUE_CLASS, "is", name, f"in fact {name}"), protected=False)
    for name in ("approved", "refused")
)

PRESETS = {
    "flights": LANDING,
    "scenario": _START.with_data(SCENARIOS["Two traits"]),
    "small-group": _START.with_data(SCENARIOS["A small noisy group"]),
    "one-group-shifts": _START.with_data(SCENARIOS["A shift in one group"]),
    "hundred-groups": _START.with_data(SCENARIOS["A hundred groups"]).changed(
        methods=("mvp", "split", "mondrian")
    ),
    "hidden-group": _START,
    "cautious": _START.changed(methods=("mvp", "split", "conservative")),
    "watched-only": _START.changed(groups=(_WATCHED,)),
    "too-many-buckets": _START.changed(m=1000),
    "short-stream": _START.changed(
        data=data_set("regression", length=2000), methods=("mvp", "multiscale", "gcaci")
    ),
    "jump": _START.with_data(data_set("drift")),
    "sorted": _START.with_data(data_set("sorted")),
    "wages": _START.with_data(data_set("income")),
    "rare-class": _START.with_data(data_set("mortgages")).changed(groups=_CLASSES_WATCHED),
    "noisy-stock": _START.with_data(data_set("stock", group_noise=True)),
    "unbounded-trap": _START.with_data(
        data_set("stock", series="WTI crude oil", group_noise=True, volatility_score="absolute")
    ),
}
