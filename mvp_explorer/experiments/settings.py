"""One frozen value that fixes a run: the cache key, the share link and the saved file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, SerializeAsAny, ValidationInfo, field_validator

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_core.groups.group import check_groups
from mvp_explorer.data.options import Option, Options
from mvp_explorer.data.ranges import Range
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Source
from mvp_explorer.data.stream import MAX_ROUNDS
from mvp_explorer.experiments.presenter import Presenter
from mvp_explorer.plugins.arguments import Values
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS

OF_THE_METHODS = ("delta", "m", "r", "eta", "gamma", "lookback", "lr")


def _needs_plugin(kind: str, name: str) -> str:
    return (
        f"The {kind} “{name:.40}” is not built in, and no plug-in that defines it is loaded. To "
        "load one, start with “mvp-explorer --plugin FILE”. "
    )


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
    arguments: Values = Field((), validate_default=True)  # of the user's own methods

    @field_validator("data", mode="before")
    @classmethod
    def _by_kind(cls, data: Any) -> Source:
        if isinstance(data, Source):
            return data
        kind = data.get("kind") if isinstance(data, dict) else None
        if not isinstance(kind, str) or kind not in SOURCES:
            needed = _needs_plugin("data set", kind) if isinstance(kind, str) else ""
            raise InputError(f"{needed}The data set must be one of {', '.join(SOURCES)}.")
        return SOURCES[kind].model_validate(data)

    @field_validator("groups")
    @classmethod
    def _named_apart(cls, groups: tuple[Group, ...] | None) -> tuple[Group, ...] | None:
        check_groups(groups or ())
        return groups

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, methods: tuple[str, ...]) -> tuple[str, ...]:
        missing = [name for name in methods if name not in METHODS]
        if missing or not methods:
            needed = _needs_plugin("method", missing[0]) if missing else ""
            raise InputError(f"{needed}Choose at least one method, from {', '.join(METHODS)}.")
        return tuple(dict.fromkeys(methods))

    @field_validator("arguments", mode="before")
    @classmethod
    def _of_the_methods_on(cls, given: Any, info: ValidationInfo) -> Values:
        """With every default, so that a later change of one never changes a saved run."""
        own = [OWN_METHODS[name] for name in info.data.get("methods", ()) if name in OWN_METHODS]
        return tuple(pair for entry in own for pair in entry.arguments.checked(given))

    def with_data(self, data: Source) -> "Settings":
        """Another data set, with its own groups, warm-up and talk, and settings that suit it."""
        undone = {
            name: Settings.model_fields[name].default
            for name, value in self.data.suits.items()
            if getattr(self, name) == value
        }
        # Another file of the same kind keeps what the user has chosen since.
        suited = {} if type(data) is type(self.data) else {**undone, **data.suits}
        if "methods" in suited:
            own = [name for name in self.methods if name in OWN_METHODS]
            suited["methods"] = (*own, *suited["methods"])
        return self.changed(**suited, data=data, groups=None, warm_up=None, presenter=Presenter())

    def with_edited_data(self, data: Source) -> "Settings":
        """The same data set with other options. All else stays, as far as it still fits."""
        groups = None if self.groups is None else data.carried_over(self.groups, self.data)
        return self.changed(data=data, groups=groups)

    def own_options(self) -> dict[str, Option]:
        """The arguments of the user's own methods that are on."""
        own = (OWN_METHODS[name] for name in self.methods if name in OWN_METHODS)
        options = (entry.arguments.options(self.arguments) for entry in own)
        return {name: option for of_one in options for name, option in of_one.items()}

    def numbers_of_methods(self) -> dict[str, Option]:
        """Those of the methods that are on: δ, then the user's own, and then the others."""
        options = self.options()
        used = set().union(*(METHODS[name].parameters for name in self.methods))
        built_in = {name: options[name] for name in OF_THE_METHODS if name in used}
        own = {name: option for name, option in self.own_options().items() if option.is_number}
        return {"delta": options["delta"]} | own | built_in

    def numbers(self) -> dict[str, Option]:
        return self.numbers_of_methods() | self.data.numbers()

    def knobs(self) -> dict[str, Option]:
        """The numbers that can be dragged."""
        of_data = self.data.numbers()
        return self.numbers_of_methods() | {name: of_data[name] for name in self.data.knobs()}

    def with_options(self, values: Mapping[str, Any]) -> "Settings":
        """Each is a number of these settings, an argument of a method or an option of the data."""
        fields = {name: values[name] for name in (*OF_THE_METHODS, "warm_up") if name in values}
        arguments = dict(self.arguments)
        of_methods = {name: value for name, value in values.items() if name in arguments}
        of_data = {n: value for n, value in values.items() if n not in fields | of_methods}
        settings = self.with_edited_data(self.data.with_options(of_data)) if of_data else self
        return settings.changed(**fields, arguments=tuple((arguments | of_methods).items()))

    def full_name(self, typed: str) -> str:
        """An option's name for `with_options`. Its owner may be typed before it, as in `aci.gamma`.

        The owner must be typed if two options of these settings are named alike.
        """
        data = self.data
        full = {
            f"{data.kind}.{name.removeprefix(f'{data.kind}.')}": name for name in data.options()
        }
        for method in self.methods:
            shared = METHODS[method].parameters & set(OF_THE_METHODS)
            full |= {f"{method}.{name}": name for name in shared}
        full |= {name: name for name in self.own_options()}
        if typed in full:
            return full[typed]
        matches = {name: owned for owned, name in full.items() if owned.partition(".")[2] == typed}
        if len(matches) > 1:
            raise InputError(f"“{typed}” could be {' or '.join(matches.values())}. Write which.")
        return next(iter(matches), data.own_name(typed))

    def without_presenter(self) -> "Settings":
        """No run depends on the talk's words, and its prices are not for a report or a script."""
        return self.changed(presenter=Presenter())

    def reseeded(self, offset: int, redraw: bool) -> "Settings":
        """Another coin, and other data too if asked for and possible."""
        data: Any = self.data
        if redraw and data.redraws:
            data = data.changed(seed=(data.seed + offset) % 2**32)
        return self.changed(seed=(self.seed + offset) % 2**32, data=data)
