"""The options of a scenario: who is in it, and what happens to them.

A trait's or an event's option has a name of its own, such as `trait1.share` or `event2.time`.
"""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from mvp_core._support.wording import name_key, tidy_name
from mvp_core.errors import InputError
from mvp_core.groups import EVERYONE, ROUND, Group
from mvp_core.groups.group import group_where
from mvp_explorer.data.options import BadOption, Option, Options
from mvp_explorer.data.ranges import Range
from mvp_explorer.data.source import IntervalSource, Length, Seed
from mvp_explorer.data.stream import PREDICTION
from mvp_explorer.data.truth import Shape

MOST_PARTS = 6  # of each kind
LONGEST_NAME = 30
RANDOM_SHARE = 0.2
YES = "yes"
NO = "no"
_OF_A_PART = re.compile(r"(trait|event)([1-9]\d?)\.(\w+)")
_FACTORS = Range(0.2, 10.0, log=True)


class Trait(Options):
    name: str = Field(title="Name", description="It names the trait's two groups.")
    share: Annotated[float, Range(0.01, 0.99)] = Field(
        0.3, ge=0, le=1, title="Share", description="The share of rounds that have this trait."
    )
    noise: Annotated[float, _FACTORS] = Field(
        2.0, ge=0.01, le=100, title="Noise", description="The trait multiplies the noise by this."
    )
    bias: Annotated[float, Range(-5.0, 5.0)] = Field(
        0.0,
        ge=-100,
        le=100,
        title="Bias",
        description="The trait adds this to the outcome, and the model does not know.",
    )


class Event(Options):
    time: Annotated[float, Range(0.05, 0.95)] = Field(
        0.5, ge=0, lt=1, title="Time", description="The share of rounds that pass before it."
    )
    size: Annotated[float, _FACTORS] = Field(
        2.0, ge=0.01, le=100, title="Size", description="The event multiplies the noise by this."
    )
    who: str = Field(EVERYONE, title="Group", description="Everyone, or the name of a trait.")
    pace: Literal["suddenly", "gradually"] = Field(
        "suddenly", title="Pace", description="A gradual event has its full size by the last round."
    )


class ScenarioOptions(IntervalSource):
    traits: tuple[Trait, ...] = (
        Trait(name="rainy", share=0.3, noise=2.5),
        Trait(name="rural", share=0.2, noise=1.2),
    )
    events: tuple[Event, ...] = (Event(time=0.5, size=2, who="rural"),)
    rounds: Length = Field(5000, ge=200, le=100_000)
    shape: Shape = Field(
        "normal",
        title="Shape of the noise",
        description="Each has a standard deviation of 1 before the traits and events act on it.",
    )
    extra_groups: int = Field(
        0,
        ge=0,
        le=500,
        title="Extra random groups",
        description="Each holds a random fifth of the rounds, and has no effect on the outcome.",
    )
    seed: Seed = 0

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if max(len(self.traits), len(self.events)) > MOST_PARTS:
            raise InputError(f"A scenario has at most {MOST_PARTS} traits and {MOST_PARTS} events.")
        taken = {name_key(name) for name in (EVERYONE, ROUND, PREDICTION, *self.random_names)}
        names = [trait.name for trait in self.traits]
        for name in names:
            if not 0 < len(name) <= LONGEST_NAME or name != tidy_name(name):
                raise InputError(
                    f"A trait needs a name of 1 to {LONGEST_NAME} characters, with no spare spaces."
                )
            of_its_groups = {name_key(name), name_key(f"not {name}")}
            if of_its_groups & taken:
                raise InputError(f"The name “{name}” is taken. Give the trait another.")
            taken |= of_its_groups
        for event in self.events:
            if event.who not in (EVERYONE, *names):
                raise InputError(
                    f"An event hits {' or '.join([EVERYONE, *names])}, not “{event.who:.40}”."
                )
        return self

    @property
    def random_names(self) -> list[str]:
        return [f"random {number}" for number in range(1, self.extra_groups + 1)]

    @property
    def groups(self) -> tuple[Group, ...]:
        of_traits = (
            group_where(trait.name, "is", value, name)
            for trait in self.traits
            for value, name in ((YES, trait.name), (NO, f"not {trait.name}"))
        )
        return (*of_traits, *(group_where(name, "is", YES, name) for name in self.random_names))

    def carried_over(self, groups: tuple[Group, ...], earlier: Self) -> tuple[Group, ...]:
        """Those of a trait that is gone go with it, and a new trait brings its own."""
        before, now = ({g.conditions[0].column for g in each.groups} for each in (earlier, self))
        gone = before - now
        kept = [group for group in groups if gone.isdisjoint(c.column for c in group.conditions)]
        return (*kept, *(g for g in self.groups if g.conditions[0].column not in before))

    def options(self) -> dict[str, Option]:
        options = {}
        for kind, parts in (("trait", self.traits), ("event", self.events)):
            for number, part in enumerate(parts, 1):
                for name, option in part.options().items():
                    title = _title(part, number, option.title)
                    label = f"{getattr(part, 'name', f'event {number}')} {name}"
                    options[f"{kind}{number}.{name}"] = option._replace(title=title, label=label)
        return options | super().options()

    def knobs(self) -> tuple[str, ...]:
        dragged = (".share", ".noise", ".time", ".size")
        return tuple(name for name in self.options() if name.endswith(dragged))

    def with_options(self, values: Mapping[str, Any]) -> Self:
        """The number after the last trait's or event's adds one."""
        whole = {name: value for name, value in values.items() if not _OF_A_PART.fullmatch(name)}
        scenario = super().with_options(whole)
        for name, value in values.items():
            if name not in whole:
                scenario = scenario._with_part_changed(name, value)
        return scenario

    def with_new_trait(self) -> Self:
        taken = {name_key(trait.name) for trait in self.traits}
        names = (f"trait {number}" for number in range(len(self.traits) + 1, 99))
        new = Trait(name=next(name for name in names if name not in taken))
        return self.changed(traits=(*self.traits, new))

    def with_new_event(self) -> Self:
        return self.changed(events=(*self.events, Event()))

    def without_trait(self, name: str) -> Self:
        """The events that hit it go too."""
        return self.changed(
            traits=[trait for trait in self.traits if trait.name != name],
            events=[event for event in self.events if event.who != name],
        )

    def without_event(self, index: int) -> Self:
        return self.changed(events=self.events[:index] + self.events[index + 1 :])

    def _with_part_changed(self, name: str, value: Any) -> Self:
        match = _OF_A_PART.fullmatch(name)
        assert match
        kind, number, field = match[1], int(match[2]), match[3]
        scenario = self
        if number == len(getattr(self, f"{kind}s")) + 1:
            scenario = self.with_new_trait() if kind == "trait" else self.with_new_event()
        parts = list(getattr(scenario, f"{kind}s"))
        if number > len(parts) or field not in type(parts[0]).model_fields:
            raise self._no_such_option(name)
        before = parts[number - 1]
        try:
            parts[number - 1] = before.changed(**{field: value})
        except BadOption as error:
            raise BadOption(name, scenario.options()[name].title, error.complaint) from None
        changes: dict[str, Any] = {f"{kind}s": parts}
        if field == "name":
            changes["events"] = [
                event.changed(who=value) if event.who == before.name else event
                for event in scenario.events
            ]
        return scenario.changed(**changes)


def _title(part: Options, number: int, title: str) -> str:
    if not isinstance(part, Trait):
        return f"{title} of event {number}"
    return f"Name of trait {number}" if title == "Name" else f"{title} of “{part.name}”"
