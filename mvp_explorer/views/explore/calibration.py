"""The view that asks whether a narrow set can be trusted as much as a wide one."""

from collections.abc import Iterable

import numpy as np

from mvp_core._support.wording import listed
from mvp_core.scores.sets import BareScores, ClassSets
from mvp_explorer.experiments.by_width import WidthBins, width_bins
from mvp_explorer.experiments.formats import GIVEN, exact_percent, percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common.blocks import Block, Grid, Panel
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.common.style import short_name
from mvp_explorer.views.explore.charts.bucket_table import bucket_table
from mvp_explorer.views.explore.charts.proved_margins import proof_chart
from mvp_explorer.views.explore.charts.width_panes import width_panes
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.guarantees import mvp_promise
from mvp_explorer.views.explore.headline import (
    Finding,
    coverage_text,
    covers,
    does,
    its,
    unbounded_sentences,
)

_ABOUT_A_FIFTH = (0.17, 0.23)
_ABOUT_THE_BINS = (
    "Each method’s bounded sets are sorted by width and cut into at most five bins, each labelled "
    "with its mean width. Sets of one width stay together. The table is cropped to the buckets "
    "that hold the middle 98% of the rounds."
)
_WIDTH_IS_NO_THRESHOLD = (
    "MVP’s promise is for each threshold, as in the table. Here one threshold gives sets of "
    "many widths, so nothing is promised for each width."
)


def draw(focus: Focus) -> Grid:
    result = focus.result
    found = finding(result)
    methods = focus.methods_with(found.method)
    tabled = "mvp" if "mvp" in result.runs else result.lead_method
    proved = "adaptive" in result.runs
    blocks: list[Block] = [
        width_panes(result, methods, found),
        bucket_table(focus, tabled, columns=7 if proved else 12),
    ]
    if proved:
        blocks.append(proof_chart(focus, columns=5))
    blocks.append(_small_print(result, tabled))
    table_share = 0.2 + 0.065 * len(focus.rows)
    return Grid(blocks, fill=(1, table_share, 0))


def _small_print(result: Result, method: str) -> Panel:
    paragraphs = [_ABOUT_THE_BINS, mvp_promise(result, method)]
    summary = "How this is measured, and what the theorem bounds"
    details = tag("details", tag("summary", summary), *(tag("p", text) for text in paragraphs))
    sets = result.setup.stream.sets
    width_is_threshold = isinstance(sets, BareScores) or result.setup.thresholds_are_in_units
    note = "" if width_is_threshold else _WIDTH_IS_NO_THRESHOLD
    return Panel(id="small-print", html=details, note=note)


def headline(focus: Focus) -> list[str]:
    result = focus.result
    return [*finding(result).sentences, *unbounded_sentences(result)]


def finding(result: Result) -> Finding:
    """The deepest shortfall comes first, and then MVP, whether it does better or not."""
    all_bins = {name: width_bins(run) for name, run in result.runs.items()}
    write = _Sentences(result)
    failing = [bins for bins in all_bins.values() if bins.short.any()]
    ours = [
        all_bins[name] for name in dict.fromkeys([result.lead_method, "mvp"]) if name in all_bins
    ]
    if not failing:
        return Finding(write.no_shortfall(all_bins.values(), ours[0]))
    worst = min(failing, key=lambda bins: (bins.method != GIVEN, bins.coverage[bins.short].min()))
    others = [write.beside_the_worst(bins) for bins in ours if bins is not worst]
    if not others:
        comparable = [bins for bins in all_bins.values() if bins.can_be_compared]
        steadiest = min(comparable, key=lambda bins: np.ptp(bins.coverage), default=worst)
        others = [] if steadiest is worst else [write.beside_the_worst(steadiest)]
    return Finding(
        [write.shortfall(worst), *others], worst.method, width_bin=worst.worst_failing_bin
    )


class _Sentences:
    def __init__(self, result: Result) -> None:
        self.result = result
        labels = isinstance(result.setup.stream.sets, ClassSets)
        self.sets = "sets" if labels else "ranges"
        self.narrowest = "smallest" if labels else "narrowest"
        self.widest = "largest" if labels else "widest"
        self.width = "size" if labels else "width"

    def shortfall(self, bins: WidthBins) -> str:
        worst = bins.worst_failing_bin
        assert worst is not None
        if bins.empty_shares[worst] == 1:
            empty = f"{_share_of_sets(bins, worst)} of {its(bins.method, opening=False)} sets"
            return f"{empty} are empty, and so always miss."
        start = f"{covers(bins.method)} only {self._share(bins.coverage[worst])}"
        if len(bins) == 1:
            return f"{start} with {_its(bins)} bounded {self.sets}."
        start += f" with {self._which(bins, worst)} of {self.sets}{_emptiness(bins, worst)}"
        best = int(bins.coverage.argmax())
        if not bins.is_uneven:
            return f"{start}, and not clearly more with any other {self.width}."
        if best in (0, len(bins) - 1):
            end = self.widest if best else self.narrowest
            return f"{start}, and {self._share(bins.coverage[best])} with the {end}."
        return f"{start}, and up to {self._share(bins.coverage[best])} with others."

    def beside_the_worst(self, bins: WidthBins) -> str:
        if (worst := bins.worst_failing_bin) is not None:
            if bins.empty_shares[worst] == 1:
                return self.shortfall(bins)
            share = self._share(bins.coverage[worst])
            where = f" with {self._which(bins, worst)}" if len(bins) > 1 else ""
            where += _emptiness(bins, worst)
            return f"{does(bins.method, 'fall')} short too: {share}{where}."
        if not bins.can_be_compared:
            too_few = f"too few {self.sets} of different {self.width}s"
            return f"{does(bins.method, 'give')} {too_few} to compare."
        low, high = (self._share(end(bins.coverage)) for end in (np.min, np.max))
        span = f"at {low}" if low == high else f"between {low} and {high}"
        ends = f"from the {self.narrowest} to the {self.widest}"
        return f"{does(bins.method, 'stay')} {span}, {ends}."

    def no_shortfall(self, all_bins: Iterable[WidthBins], lead: WidthBins) -> list[str]:
        comparable = {bins.method: bins.can_be_compared for bins in all_bins}
        unchecked = [short_name(name) for name, can_be in comparable.items() if not can_be]
        if len(unchecked) == len(comparable):
            return [f"There are too few {self.sets} of different {self.width}s to compare them."]
        target = "its target" if self.result.other_level else exact_percent(self.result.target)
        sentences = [f"No {self.width} of {self.sets[:-1]} falls clearly short of {target}."]
        if lead.can_be_compared:
            sentences.append(self.beside_the_worst(lead))
        if unchecked:
            names = listed(unchecked, most=3, rest="others")
            sentences.append(f"For {names}, there are too few of different {self.width}s to tell.")
        return sentences

    def _which(self, bins: WidthBins, index: int) -> str:
        share = bins.sizes[index] / bins.sizes.sum()
        part = "fifth" if _ABOUT_A_FIFTH[0] <= share <= _ABOUT_A_FIFTH[1] else percent(share)
        if index == 0:
            return f"{_its(bins)} {self.narrowest} {part}"
        if index == len(bins) - 1:
            return f"{_its(bins)} {self.widest} {part}"
        return f"a middling {part}"

    def _share(self, coverage: float) -> str:
        return coverage_text(coverage, self.result.target)


def _share_of_sets(bins: WidthBins, index: int) -> str:
    return percent(bins.sizes[index] / bins.rounds)


def _emptiness(bins: WidthBins, index: int) -> str:
    """Said where empty sets make most of a bin's misses."""
    share = bins.empty_shares[index]
    return (
        f", {percent(share)} of which are empty" if share > (1 - bins.coverage[index]) / 2 else ""
    )


def _its(bins: WidthBins) -> str:
    return "their" if bins.method == GIVEN else "its"
