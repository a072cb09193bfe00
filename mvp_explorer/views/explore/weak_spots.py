"""The view of each method's weak spots, and of what protecting one of them changes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from mvp_core._support.wording import listed, shortened
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.formats import amount, exact_percent, percent
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.experiments.weak_spots import (
    WeakSpot,
    gains_from_groups,
    searcher_of,
    spots_of,
    unprotected,
    uses_groups,
)
from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import Html, box, button, classes, joined, method_name, tag
from mvp_explorer.views.common.style import chart_name, method_style, short_name
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import coverage_text, covers, shortfall_in
from mvp_explorer.views.explore.search_notes import NOT_YET

_MOST_ROWS = 6
_LONGEST_NAME = 70
_LONGEST_UNIT = 12
_UNNAMED = "A search found that group. It is not in the list of groups, so nothing protects it."
_HINDSIGHT = "Found in this data, a group is chosen in hindsight: check it on new data."


def draw(focus: Focus) -> Grid:
    html = _listing(focus) if focus.tried is None else _before_and_after(focus, focus.tried)
    return Grid([Panel(id="weak-spots", html=html)], fill=(1,), style="drawing spots")


def headline(focus: Focus) -> list[str]:
    result = focus.result
    if focus.tried is not None:
        return _effect(focus, focus.tried)
    if not focus.view.searched:
        return ["The search waits until the knob is let go."]
    if not searcher_of(result.setup).columns:
        return ["No search was made for a weak spot."]
    worst = [spots[0] for run in result.runs.values() if (spots := spots_of(run))]
    if not worst:
        return [
            "The search confirms no weak spot.",
            "A small or a slight one may have escaped it. The Overview judges the named groups.",
        ]
    # What nobody named is the news, and the lead method's comes first.
    first = min(worst, key=lambda s: (s.is_named, s.method != result.lead_method, s.found.coverage))
    lacking = [short_name(name) for name, run in result.runs.items() if not spots_of(run)]
    return [
        f"{covers(first.method)} only {shortfall_in(first, result.target)}.",
        "That group is in the list already." if first.is_named else _UNNAMED,
        *([f"The search confirms no weak spot for {listed(lacking)}."] if lacking else []),
    ]


@dataclass(frozen=True)
class _Axis:
    """Coverage from a round figure below every mark up to 100%."""

    low: float
    target: float

    @classmethod
    def holding(cls, shares: Iterable[float], target: float) -> "_Axis":
        step = 0.01 if target > 0.97 else 0.1
        lowest = min([target - step / 2, *shares])
        return cls(max(math.floor(lowest / step - 0.1) * step, 0), target)

    def place(self, share: float) -> float:
        return (share - self.low) / (1 - self.low)

    def mark(self, kind: str, share: float) -> Html:
        return box(kind, left=self.place(share))

    def span(self, kind: str, *ends: float) -> Html:
        return box(kind, left=self.place(min(ends)), right=1 - self.place(max(ends)))

    def track(self, *marks: Html) -> Html:
        return box("track", self.mark("target", self.target), *marks)

    def labels(self) -> Html:
        place = self.place(self.target)
        promise = box("promise", f"target {exact_percent(self.target)}", left=place)
        top = box("end", "100%", right=0.0) if place < 0.75 else ""
        return box("axis", box("end", percent(self.low), left=0.0), promise, top)


def _listing(focus: Focus) -> Html:
    result = focus.result
    searcher = searcher_of(result.setup) if focus.view.searched else None
    if not searcher:
        return box("nothing", NOT_YET)
    if not searcher.columns:
        return box("nothing", "A weak group may be hiding here.")
    found = {name: spots_of(run) for name, run in result.runs.items()}
    most = max(n for n in range(1, 9) if n == 1 or _rows_needed(found, n) <= _MOST_ROWS)
    shown = [spot for spots in found.values() for spot in spots[:most]]
    axis = _Axis.holding((spot.found.low for spot in shown), result.target)
    rows = [box("row heads", box(""), axis.labels(), *_heads(result))]
    for name, spots in found.items():
        method = box("method", method_name(name, name=chart_name(name, result)))
        if not spots:
            rows.append(box("row first", method, box("none", "No weak spot confirmed")))
        for place, spot in enumerate(spots[:most]):
            cells = _spot_cells(focus, spot, axis)
            kind = classes("row", first=not place)
            color = method_style(name).color
            rows.append(box(kind, box("") if place else method, *cells, _method=color))
    note = ""
    if shown:
        note = (
            f"Half of the {result.setup.stream.noun} choose a group, and the others give its dot "
            f"and 95% interval. {_HINDSIGHT}"
        )
    if unshown := sum(map(len, found.values())) - len(shown):
        lister = "The search finds" if focus.view.saved else "The Table view lists"
        note += f" {lister} {unshown} more."
    return joined([box("rows", *rows), tag("p", note, kind="note")])


def _rows_needed(found: dict[str, list[WeakSpot]], most: int) -> int:
    return sum(max(len(spots[:most]), 1) for spots in found.values())


def _heads(result: Result) -> list[Html]:
    unit = result.setup.stream.unit
    in_unit = f"\n({unit})" if len(unit) <= _LONGEST_UNIT else ""
    return [box("figure", "Covered"), box("width", tag("span", "Mean width", in_unit, title=unit))]


def _spot_cells(focus: Focus, spot: WeakSpot, axis: _Axis) -> list[Html]:
    result = focus.result
    found = spot.found
    stream = result.setup.stream
    about: list[object] = [f"{found.rows:,} {stream.noun}"]
    if stream.columns and not (spot.is_named or focus.view.saved):
        about += [
            button(
                f"ignore:{column}",
                f"✕ {shortened(column, 24)}",
                kind="strike",
                hint=f"Leave “{column}” out, as it was not known beforehand",
            )
            for column in found.columns
            if column in stream.ignorable
        ]
    name = tag("b", shortened(spot.group.name, _LONGEST_NAME), title=spot.group.describe())
    if spot.is_named and spot.group.protected:
        reason = "protected already" if uses_groups(spot.method) else "this method ignores groups"
        actions = [tag("small", reason)]
    elif focus.view.saved:
        actions = []
    else:
        actions = [button(f"protect:{spot.group.name}", "Protect", kind="primary")]
        actions += [] if spot.is_named else [button(f"watch:{spot.group.name}", "Watch")]
    axis = replace(axis, target=result.verdicts[spot.method].target)
    track = axis.track(
        axis.span("shortfall", found.coverage, axis.target),
        axis.span("interval", found.low, found.high),
        axis.mark("dot", found.coverage),
    )
    return [
        box("spot", box("name", name, " ", tag("small", *about)), track),
        box("figure short", coverage_text(found.coverage, result.target)),
        box("width", amount(spot.mean_width(result.runs[spot.method]))),
        box("actions", *actions),
    ]


def _before(focus: Focus, index: int) -> dict[str, MethodRun]:
    """Empty for a watched group, and while a knob moves, which a second run would slow."""
    if focus.view.searched and focus.result.setup.groups[index].protected:
        return unprotected(focus.result, index)
    return {}


def _before_and_after(focus: Focus, index: int) -> Html:
    result = focus.result
    group = result.setup.groups[index]
    before = _before(focus, index)
    runs = [*before.values(), *result.runs.values()]
    axis = _Axis.holding((run.verdict.coverage[index] for run in runs), result.target)
    key = "○ before   ● after" if before else ""
    rows = [box("row heads", box("", key), axis.labels(), *_heads(result))]
    for name, run in result.runs.items():
        earlier = before.get(name) if gains_from_groups(run) else None
        pair = [earlier, run] if earlier else [run]
        shares = [one.verdict.coverage[index] for one in pair]
        marks = [axis.mark("dot", shares[-1])]
        if earlier:
            marks[:0] = [axis.span("change", *shares), axis.mark("dot before", shares[0])]
        how = "through the error model" if gains_from_groups(run) else "ignores groups"
        aside = "" if uses_groups(name) else tag("small", how)
        cells = [
            box("method", method_name(name, name=chart_name(name, result)), aside),
            replace(axis, target=run.verdict.target).track(*marks),
            box("figure", _from_to(_coverage(one, index) for one in pair)),
            box("width", _from_to(_width(one, index) for one in pair)),
        ]
        rows.append(box("row first", *cells, _method=method_style(name).color))
    stream = result.setup.stream
    bar = box(
        "bar",
        button("back:", "‹ All weak spots"),
        button(f"watch:{group.name}", "Only watch it") if group.protected else "",
        "" if group.protected else button(f"protect:{group.name}", "Protect it", kind="primary"),
        button(f"remove:{group.name}", "Remove the group") if group.found else "",
    )
    note = (
        f"Here all {result.group_sizes[index]:,} {stream.noun} of the group count. The search’s "
        "figure was from about half of them, so it can differ."
    )
    if group.found:
        note += f" {_HINDSIGHT}"
    return joined([box("rows compared", *rows), bar, tag("p", note, kind="note")])


def _from_to(figures: Iterable[Html]) -> Html:
    *earlier, last = figures
    return joined([*(tag("span", figure, " → ", kind="earlier") for figure in earlier), last])


def _coverage(run: MethodRun, index: int) -> Html:
    verdict = run.verdict
    figure = coverage_text(verdict.coverage[index], verdict.target)
    return tag("span", figure, kind=classes(short=verdict.short[index]))


def _width(run: MethodRun, index: int) -> Html:
    unbounded = run.summary.group_unbounded[index]
    aside = f" ({percent(unbounded)} unbounded)" if unbounded_worth_showing(unbounded) else ""
    return tag("span", amount(run.verdict.widths[index]), tag("small", aside))


def _effect(focus: Focus, index: int) -> list[str]:
    result = focus.result
    group = result.setup.groups[index]
    method = min(result.runs, key=lambda n: (not uses_groups(n), n != result.lead_method))
    after = result.verdicts[method]
    share = coverage_text(after.coverage[index], result.target)
    now = f"{covers(method)} {share} of “{group.name}”"
    if not group.protected:
        return [f"{now}.", "The group is only watched, so no method looks after it."]
    if not gains_from_groups(result.runs[method]):
        return [f"{now}.", "None of these methods uses groups. Add MVP to see one protected."]
    if not (runs := _before(focus, index)):
        return [f"{now}."]
    before = runs[method].verdict
    return [
        f"Protected: {now}, still too few." if after.short[index] else f"Protected: {now}.",
        f"Unprotected, the whole group got {coverage_text(before.coverage[index], result.target)}. "
        f"Its mean width goes from {amount(before.widths[index])} to "
        f"{amount(after.widths[index])}, and everyone’s from {amount(before.width)} to "
        f"{amount(after.width)}.",
    ]
