"""What all scenes share: the runs, the presenter's words, and the bars for groups."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mvp_core.evaluation.verdicts import Verdict, looks_short
from mvp_explorer.experiments.formats import percent
from mvp_explorer.experiments.presenter import Presenter
from mvp_explorer.lessons.talk.options import Option
from mvp_explorer.lessons.talk.pictures import Bar, Bars, Hundred, Pane, Tone
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.lessons.talk.vocabulary import Vocabulary, capital, like

_MOST_GROUPS = 7
_ROOM_OF_TEXT = 0.2  # of the axis, between a bar and the outline of what it was
_NO_GROUPS = "No groups could be checked."


def change(verdict: Verdict, before: Verdict) -> float:
    """Of the mean width, as a share."""
    if before.width > 0:
        return verdict.width / before.width - 1
    return math.nan if verdict.width > 0 else 0.0


def tone_of(is_short: bool, is_waste: bool) -> Tone:
    return "short" if is_short else "waste" if is_waste else "plain"


def coverage_axis(shares: list[float], target: float) -> tuple[float, float]:
    """Wide enough that a slight gap looks slight."""
    low, high = np.nanmin([*shares, target]), np.nanmax([*shares, target])
    reach = max(high - low, min(target, 1 - target))
    return float(min(low, target - 0.4 * reach)), float(max(high, target + 0.4 * reach))


@dataclass(frozen=True)
class Stage:
    story: Story
    presenter: Presenter

    @cached_property
    def words(self) -> Vocabulary:
        return Vocabulary(self.story.result, self.presenter, self.story.today.name)

    @property
    def target(self) -> float:
        return self.story.result.target

    @property
    def promise_text(self) -> str:
        return f"Promise: {self.words.target}"

    def name(self, option: Option) -> str:
        return self.words.name(option.name)

    def subject(self, option: Option) -> str:
        """Its name, to open a sentence."""
        return capital(self.name(option))

    def ruling_nothing_out(self, verdict: Verdict) -> str:
        return f"{percent(verdict.unbounded_share)} of {self.words.range}s rule nothing out"

    def worst_failure(self, verdict: Verdict) -> str:
        group = verdict.worst_failing_group or 0
        whom = f"for {self.words.group_in_a_sentence(group)}" if group else "overall"
        return f"{self.words.share(verdict.coverage[group])} {whom}"

    def found_failure(self, option: Option) -> str:
        """What a search holds against the option, if anything."""
        if not (spot := self.story.weak_spot(option)):
            return ""
        return f"{self.words.share(spot.found.coverage)} for {self.words.quoted(spot.group.name)}"

    def searched(self, option: Option) -> str:
        """A sentence on the groups that nobody named."""
        if not self.story.is_searched(option):
            return "No other groups could be checked." if self.story.groups else _NO_GROUPS
        spot = self.story.weak_spot(option)
        if spot and not (spot.is_named and option.verdict.short.any()):
            start = "Beyond our groups, a search" if self.story.groups else "But a search"
            return f"{start} finds only {self.found_failure(option)} with {self.name(option)}."
        if spot or option.verdict.short.any():
            return ""
        return f"A search finds no weak group with {self.name(option)}."

    def priced(self, option: Option, rival: Option | None = None) -> str:
        verdict = option.verdict
        words = self.words
        if rival is None or rival.verdict.too_many_unbounded or verdict.unbounded_share:
            return f"{capital(words.price(verdict.width, verdict.unbounded_share))}."
        ours, theirs = (like(rival.verdict.width, each.verdict.width) for each in (option, rival))
        link = "as" if ours == theirs else f"against {theirs}"
        return (
            f"{capital(words.range)}s average {ours} {words.unit}, {link} with {self.name(rival)}."
        )

    def lowest_group(self, option: Option) -> float:
        return float(option.verdict.coverage[[0, *self.story.groups_of(option)]].min())

    def dearest_group(self, option: Option) -> int | None:
        """The group whose sets it widens most, if by clearly more than the rest."""
        today = self.story.today.verdict
        extra = np.nan_to_num(option.verdict.widths - today.widths)
        group = max([0, *self.story.groups], key=lambda index: extra[index])
        return group if extra[group] > max(extra[0], 0) + 0.05 * today.width else None

    @cached_property
    def _drawn(self) -> list[Option]:
        story = self.story
        return [story.today, story.remedy, story.options["conservative"]]

    @cached_property
    def shown_groups(self) -> list[int]:
        """The same in every scene: those that a title can name, and then the furthest off."""
        story = self.story
        today = np.nan_to_num(story.today.verdict.coverage, nan=self.target)
        remedy = story.remedy.verdict.coverage
        named = [option.verdict.worst_failing_group for option in self._drawn]
        named.append(self.dearest_group(story.remedy))
        if story.groups:
            for end, coverage in ((min, today), (min, remedy), (max, remedy)):
                named.append(end(story.groups, key=coverage.__getitem__))
        rest = sorted(story.groups, key=lambda group: -abs(today[group] - self.target))
        chosen = [group for group in dict.fromkeys([*named, *rest]) if group in story.groups]
        return sorted(filter(None, chosen[:_MOST_GROUPS]), key=today.__getitem__)

    def coverage_picture(self, option: Option) -> Bars | Hundred:
        """By group, on one scale for the whole talk. Everyone is drawn where a title names it."""
        if not self.story.groups:
            return self.hundred(option)
        groups = self.shown_groups
        if option.verdict.worst_failing_group == 0:
            groups = [0, *groups]
        shares = [each.verdict.coverage[g] for each in self._drawn for g in (0, *groups)]
        low, high = coverage_axis(shares, self.target)
        pane = Pane(
            "",
            [self._group_bar(option, group, high - low) for group in groups],
            low,
            high,
            origin=self.target,
            origin_label=self.promise_text,
            sides=("← too few: broken", "too many: waste →"),
        )
        return Bars([pane])

    def _group_bar(self, option: Option, group: int, axis_length: float) -> Bar:
        verdict = option.verdict
        today = self.story.today.verdict
        coverage = float(verdict.coverage[group])
        is_short = bool(verdict.short[group])
        may_be_luck = looks_short(coverage, self.target) and not is_short
        is_crowded = may_be_luck and coverage - today.coverage[group] < _ROOM_OF_TEXT * axis_length
        has_outline = group == today.worst_failing_group and not (is_short or is_crowded)
        is_watched = group and not self.story.result.setup.groups[group].protected
        return Bar(
            self.words.group(group) + (" (only watched)" if is_watched else ""),
            coverage,
            self.words.share(coverage),
            option.name,
            tone_of(is_short, verdict.over_covered[group]),
            stressed=group == verdict.worst_failing_group,
            aside="may be luck" if may_be_luck else "",
            before=float(today.coverage[group]) if has_outline else None,
            was=f"was {self.words.share(today.coverage[group])}" if has_outline else "",
        )

    def hundred(self, option: Option) -> Hundred:
        inside = option.verdict.overall
        rounds = f"of {option.run.has_set.sum():,} {self.words.cases}"
        return Hundred(
            inside,
            self.target,
            self.promise_text,
            (percent(inside, 1), f"{rounds} were inside"),
            (percent(1 - inside, 1), "missed"),
        )
