"""The view of each group's coverage over many fresh draws: is a method unlucky, or biased?"""

from collections.abc import Mapping

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import listed
from mvp_core.evaluation.verdicts import looks_short, too_many_unbounded
from mvp_explorer.experiments.draws import DRAWS, Spread
from mvp_explorer.experiments.formats import amount, exact_percent, percent
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid, Spec
from mvp_explorer.views.common.colors import GREY, OVER, TEXT, UNDER
from mvp_explorer.views.common.numbers import unbounded_aside
from mvp_explorer.views.common.style import axis, compact, method_style, round_ticks, short_name
from mvp_explorer.views.explore.charts.group_rows import follow_actions, followed_row, row_axis
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import its

_BINS = 60
_BASE = 0.36  # how far below the middle of its row a histogram stands
_TALLEST = 0.6  # in rows
_LEAST_SPAN = 0.04
_LABEL_ROOM = 0.2  # of a pane's width
_KINDS = (("Biased: too few on average", UNDER), ("More than needed", OVER))


def draw(focus: Focus) -> Grid:
    result = focus.result
    draws = focus.view.draws
    rows = _rows(focus)
    this_run = {method: result.verdicts[method].coverage[rows] for method in focus.methods}
    drawn = [draws[method].coverages[:, rows] for method in focus.methods if method in draws]
    span = _span(np.concatenate([*this_run.values(), *map(np.ravel, drawn)]), result.target)
    y, left = row_axis([focus.name(group) for group in rows])
    y |= {"showgrid": False, "tickfont": {"size": 15}}
    ticks = [tick for tick in round_ticks(span[0], span[1], linear=True) if 0 <= tick <= 1]
    x = axis(range=span, fixedrange=True, showgrid=False, tickvals=ticks)
    x["ticktext"] = list(map(exact_percent, ticks))
    layout = style.side_by_side(result, focus.methods, x, y, left)
    layout["margin"] |= {"b": 42}
    layout["shapes"] = [followed_row(rows.index(focus.followed))] if focus.followed else []
    data = []
    for pane, method in enumerate(focus.methods):
        # A wash sets the panes apart, so that no histogram is read against its neighbour's target.
        traces = [style.between(span, [-1] * 2, [len(rows)] * 2, GREY, opacity=0.09)]
        if spread := draws.get(method):
            traces += _histograms(spread, method, rows, span)
            traces.append(_means(spread, rows, span))
            price = f"mean width {amount(spread.mean_width)}"
            title = {"text": price + unbounded_aside(spread.unbounded_share)}
            layout[style.pane_axis(pane).replace("x", "xaxis")]["title"] = title
        traces.append(style.target_line(result.target, [-1, len(rows)], upright=True))
        traces.append(_own_draw(this_run[method]))
        place = {"xaxis": style.pane_axis(pane)}
        data += [trace | place | ({"showlegend": False} if pane else {}) for trace in traces]
    chart = Chart(
        id="draws",
        title=f"Coverage in {_count(draws)} fresh draws",
        note=_note(focus, rows),
        data=[*data, *_key(focus, rows)],
        layout=layout,
        height=70 + 44 * len(rows),
        renderer="svg",
        least_width=left + 30 + style.PANE_WIDTH * len(focus.methods),
        row_actions=follow_actions(result, rows),
    )
    return Grid([chart], fill=(1,))


def _rows(focus: Focus) -> list[int]:
    """Those of the other views, and the groups that the headline may name."""
    unlucky = _unluckiest(focus)
    return sorted({*focus.rows, *_biased(focus).values(), *(unlucky[1:] if unlucky else ())})


def _biased(focus: Focus) -> dict[str, int]:
    """The lowest of each method's groups that fall short on average."""
    return {
        method: int(np.where(spread.short, spread.mean_coverage, np.inf).argmin())
        for method, spread in focus.view.draws.items()
        if spread.short.any()
    }


def _unluckiest(focus: Focus) -> tuple[str, int] | None:
    """The method and the group with the deepest gap of this run that the draws do not repeat."""
    result = focus.result
    gaps = {
        (method, group): result.verdicts[method].coverage[group]
        for method, spread in focus.view.draws.items()
        for group, mean in enumerate(spread.mean_coverage)
        if looks_short(result.verdicts[method].coverage[group], result.target)
        and mean >= 0
        and not looks_short(mean, result.target)
    }
    return min(gaps, key=gaps.__getitem__, default=None)


def _count(draws: Mapping[str, Spread]) -> int:
    return max((len(spread.tallies) for spread in draws.values()), default=0)


def _span(coverages: Floats, target: float) -> list[float]:
    """In whole steps, so that the axis does not shake as the draws come in."""
    step = min(0.025, (1 - target) / 2)
    low = min(np.nanmin(coverages), target - _LEAST_SPAN / 2)
    high = max(np.nanmax(coverages), target + _LEAST_SPAN / 2)
    low, high = step * np.floor(low / step), step * np.ceil(high / step)
    return [low - step / 2, high + _LABEL_ROOM * (high - low)]


def _histograms(spread: Spread, method: str, rows: list[int], span: list[float]) -> list[Spec]:
    """Each grows to the full height of its row as its draws come in."""
    edges = np.linspace(span[0], span[1], _BINS + 1)
    coverages = spread.coverages
    colors = np.select(
        [spread.short, spread.over_covered], [UNDER, OVER], method_style(method).color
    )
    traces = []
    for row, group in enumerate(rows):
        counts, _ = np.histogram(coverages[:, group], edges)
        heights = _TALLEST * counts / max(counts.max(), 1) * len(coverages) / DRAWS
        outline = row + _BASE - np.r_[0, heights.repeat(2), 0]
        traces.append(style.band(edges.repeat(2), outline, str(colors[group]), opacity=0.8))
    return traces


def _means(spread: Spread, rows: list[int], span: list[float]) -> Spec:
    """Each stands beside its histogram, and away from the target where there is room."""
    means = spread.mean_coverage[rows]
    coverages = np.ma.masked_invalid(spread.coverages[:, rows])
    lowest, highest = coverages.min(axis=0).filled(np.nan), coverages.max(axis=0).filled(np.nan)
    room = _LABEL_ROOM * (span[1] - span[0])
    is_left = (means < 1 - spread.delta) & (lowest - span[0] > room)
    short = spread.short[rows].tolist()
    return {
        "x": compact(np.where(is_left, lowest, highest)),
        "y": compact(np.arange(len(rows))),
        "mode": "text",
        "text": [f"\u2002{percent(mean, 1)}\u2002" for mean in means],
        "textposition": ["middle left" if left else "middle right" for left in is_left],
        "textfont": {
            "color": [UNDER if is_short else TEXT for is_short in short],
            "weight": [700 if is_short else 400 for is_short in short],
            "size": 15,
        },
        "cliponaxis": False,
    }


def _own_draw(coverage: Floats) -> Spec:
    return {
        "x": compact(coverage),
        "y": compact(np.arange(len(coverage)) + _BASE + 0.05),
        "mode": "markers",
        "marker": {"symbol": "triangle-up", "color": TEXT, "size": 9},
        "name": "This run",
        "showlegend": True,
        "hovertemplate": "%{x:.1%}",
    }


def _key(focus: Focus, rows: list[int]) -> list[Spec]:
    """Entries for the legend, which draw nothing."""
    spreads = [focus.view.draws[method] for method in focus.methods if method in focus.view.draws]
    occur = (
        any(spread.short[rows].any() for spread in spreads),
        any(spread.over_covered[rows].any() for spread in spreads),
    )
    return [
        style.band([], [], color, opacity=0.8, name=name)
        for (name, color), occurs in zip(_KINDS, occur, strict=True)
        if occurs
    ]


def _note(focus: Focus, rows: list[int]) -> str:
    note = "Each figure is a mean over the draws."
    if len(rows) < len(focus.filled):
        note += f" {len(rows)} of the {len(focus.filled)} groups are shown."
    if len(focus.methods) < len(focus.result.runs):
        note += f" {len(focus.methods)} of the {len(focus.result.runs)} methods are shown."
    if not focus.result.settings.data.redraws:
        note += " This data is the same in every draw, so only MVP’s coin differs."
    return note


def headline(focus: Focus) -> list[str]:
    draws = focus.view.draws
    if not draws:
        return [f"Would it go the same way again? {DRAWS} fresh draws will tell."]
    lead = focus.result.lead_method
    biased = _biased(focus)
    if biased:
        worst = min(biased, key=lambda method: draws[method].mean_coverage[biased[method]])
        sentences = [f"{short_name(worst)} is biased: it covers {_bias(focus, worst, biased)}."]
        if lead not in biased:
            sentences.append(f"{short_name(lead)} falls short in no group on average.")
        elif lead != worst:
            sentences.append(
                f"{short_name(lead)} is biased too, with {_bias(focus, lead, biased)}."
            )
    else:
        target = exact_percent(focus.result.target)
        sentences = [f"Over {_count(draws)} draws, no group falls short of {target} on average."]
    return [*sentences, *_bad_luck(focus), *_unbounded(draws)]


def _bias(focus: Focus, method: str, biased: dict[str, int]) -> str:
    group = biased[method]
    mean = percent(focus.view.draws[method].mean_coverage[group], 1)
    where = f"of “{focus.name(group, 40)}”" if group else "overall"
    return f"{mean} {where} on average"


def _bad_luck(focus: Focus) -> list[str]:
    if not (unlucky := _unluckiest(focus)):
        return []
    method, group = unlucky
    coverage = focus.result.verdicts[method].coverage[group]
    where = f"of “{focus.name(group, 40)}”" if group else "overall"
    return [f"{its(method)} {percent(coverage, 1)} {where} in this run was bad luck."]


def _unbounded(draws: Mapping[str, Spread]) -> list[str]:
    parts = [
        f"{percent(spread.unbounded_share)} of {its(method)} sets"
        for method, spread in draws.items()
        if too_many_unbounded(spread.unbounded_share)
    ]
    return [f"{listed(parts)} are unbounded."] if parts else []
