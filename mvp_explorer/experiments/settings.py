"""One frozen value that fixes a run: the cache key, the share link and the saved file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, SerializeAsAny, field_validator

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import check_groups
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.options import Option, Options
from mvp_explorer.data.ranges import Range
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Source
from mvp_explorer.data.stream import MAX_ROUNDS
from mvp_explorer.experiments.presenter import Presenter

OF_THE_METHODS = ("delta", "m", "r", "eta", "gamma", "lookback", "lr")


class Settings(Options):
    data: SerializeAsAny[Source] = data_set("regression")
    groups: tuple[Group, ...] | None = None  # None: the data set's own
    methods: tuple[str, ...] = ("mvp", "aci", "split")
    delta: Annotated[float, Range(0.005, 0.5)] = Field(
        0.1,
        gt=0,
        lt=1,
        title="Miss rate δ",
        description="The share of outcomes allowed outside the sets. Lower means wider sets.",
    )
    m: Annotated[int, Range(2, 1000, log=True)] = Field(
        40,
        ge=2,
        le=10_000,
        title="Buckets m",
        description="How finely MVP divides its thresholds. Few are coarse; many learn slowly.",
    )
    r: Annotated[int, Range(1, 10**6, log=True)] = Field(
        1000,
        ge=1,
        le=10**11,
        title="Resolution r",
        description="MVP tosses a coin between two thresholds 1/(rm) apart. It matters when small.",
    )
    eta: Annotated[float | None, Range(0.001, 1000, log=True)] = Field(
        None,
        ge=1e-12,
        le=1e12,
        title="Learning rate η",
        description="How much MVP favours its worst cell. The guarantee needs η below ½, where it "
        "hardly matters. Far above that, it widens the sets.",
    )
    normalize: bool = Field(
        True,
        title="Normalized MVP",
        description="Judges each cell's error against its size. Off, MVP follows drift faster.",
    )
    seed: int = Field(
        0, ge=0, lt=2**32, title="Coin seed", description="Another seed gives MVP other tosses."
    )
    warm_up: int | None = Field(
        None,
        ge=0,
        le=MAX_ROUNDS,
        title="Warm-up rounds",
        description="The methods learn from these first rounds, but are not scored on them.",
    )
    gamma: Annotated[float | None, Range(0.0005, 0.5, log=True)] = Field(
        0.005,
        gt=0,
        le=10,
        title="ACI step γ",
        description="How hard ACI reacts to a miss. Larger adapts sooner and swings more. "
        "Automatic, as on your own file, is smaller where many outcomes come at once.",
    )
    lookback: Annotated[int | None, Range(10, 2000, log=True)] = Field(
        100,
        ge=1,
        le=100_000,
        title="ACI lookback",
        description="How many recent scores ACI and DtACI take their quantile from. Automatic is "
        "more where many outcomes come at once.",
    )
    lr: Annotated[float | None, Range(0.001, 1, log=True)] = Field(
        0.02,
        gt=0,
        le=10,
        title="GCACI and tracker step",
        description="How far a miss raises the threshold. Too large gives unbounded sets. "
        "Automatic, as on your own file, is smaller where many outcomes come at once.",
    )
    frozen: bool = Field(
        False,
        title="Freeze split conformal",
        description="Calibrate on the warm-up alone, instead of on every past round.",
    )
    jitter: bool = Field(
        False,
        title="Jitter the scores",
        description="Adds up to 0.01 of seeded noise, the paper's remedy for tied scores.",
    )
    protect_everyone: bool = Field(
        True,
        title="Protect “Everyone”",
        description="Gives the methods one group that holds every round.",
    )
    presenter: Presenter = Presenter()

    @field_validator("data", mode="before")
    @classmethod
    def _by_kind(cls, data: Any) -> Source:
        if isinstance(data, Source):
            return data
        kind = data.get("kind") if isinstance(data, dict) else None
        if not isinstance(kind, str) or kind not in SOURCES:
            raise InputError(f"The data set must be one of {', '.join(SOURCES)}.")
        return SOURCES[kind].model_validate(data)

    @field_validator("groups")
    @classmethod
    def _named_apart(cls, groups: tuple[Group, ...] | None) -> tuple[Group, ...] | None:
        check_groups(groups or ())
        return groups

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, methods: tuple[str, ...]) -> tuple[str, ...]:
        if not methods or set(methods) - METHODS.keys():
            raise InputError(f"Choose at least one method, from {', '.join(METHODS)}.")
        return tuple(dict.fromkeys(methods))

    def with_data(self, data: Source) -> "Settings":
        """Another data set, with its own groups, warm-up and talk, and settings that suit it."""
        undone = {
            name: Settings.model_fields[name].default
            for name, value in self.data.suits.items()
            if getattr(self, name) == value
        }
        # Another file of the same kind keeps what the user has chosen since.
        suited = {} if type(data) is type(self.data) else {**undone, **data.suits}
        return self.changed(**suited, data=data, groups=None, warm_up=None, presenter=Presenter())

    def with_edited_data(self, data: Source) -> "Settings":
        """The same data set with other options. All else stays, as far as it still fits."""
        groups = None if self.groups is None else data.carried_over(self.groups, self.data)
        return self.changed(data=data, groups=groups)

    def numbers(self) -> dict[str, Option]:
        """Those of the methods that are on, and then those of the data."""
        options = self.options()
        used = set().union(*(METHODS[name].parameters for name in self.methods))
        of_methods = {name: options[name] for name in OF_THE_METHODS if name in used}
        return of_methods | self.data.numbers()

    def with_numbers(self, values: Mapping[str, Any]) -> "Settings":
        """Each is a setting or else an option of the data."""
        own = {name: value for name, value in values.items() if name in Settings.model_fields}
        of_data = {name: value for name, value in values.items() if name not in own}
        settings = self.with_edited_data(self.data.with_options(of_data)) if of_data else self
        return settings.changed(**own)

    def without_presenter(self) -> "Settings":
        """No run depends on the talk's words, and its prices are not for a report or a script."""
        return self.changed(presenter=Presenter())

    def reseeded(self, offset: int, redraw: bool) -> "Settings":
        """Another coin, and other data too if asked for and possible."""
        data: Any = self.data
        if redraw and data.redraws:
            data = data.changed(seed=(data.seed + offset) % 2**32)
        return self.changed(seed=(self.seed + offset) % 2**32, data=data)
