"""Published against recomputed, for all nine experiments on one screen."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.paper.evidence import TARGET
from mvp_explorer.experiments.paper.overview import MethodFigures, Synopsis
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS
from mvp_explorer.views.common.blocks import Grid, drawing
from mvp_explorer.views.common.markup import (
    Html,
    box,
    button,
    classes,
    joined,
    page_headline,
    recompute_button,
    tag,
)
from mvp_explorer.views.common.style import method_style, shown_name

_LOWEST = 0.7  # where the shared axis of coverage starts
_MARKS = {True: "✓", False: "✗", None: "?"}


@dataclass(frozen=True)
class Line:
    name: str
    published: str
    rival: str
    stand_in: str = ""  # what runs in place of the paper's data


_LINES = {
    1: Line("Regression", "MVP is tighter around 90% than split, and narrower", "split"),
    2: Line("Regression, 20 groups", "MVP gives each group 90%; split fails some", "split"),
    3: Line("Income, by group", "MVP gives each group 90%, and is narrower", "split", "US wages"),
    4: Line(
        "A known shift", "MVP varies less, at about the same width", "weighted", "Michigan schools"
    ),
    5: Line("An unknown shift", "Split over-covers; MVP is narrower", "split", "US wages"),
    6: Line("Stock volatility", "Both cover about 90%; MVP is steadier", "aci", "NASDAQ"),
    7: Line(
        "Stocks, 20 groups",
        "MVP gives each group 90%; ACI’s worst are 10 to 20 points short",
        "aci",
        "NASDAQ",
    ),
    8: Line("Sorted scores", "Widths of 0.526 for MVP and 1.839 for ACI", "aci"),
    9: Line(
        "Image labels",
        "MVP 90.2% with 2.14 labels; split (RAPS) 90.5% with 2.05",
        "split",
        "digits",
    ),
}


def overview_grid(found: Mapping[int, Synopsis]) -> Grid:
    ticks = (box("tick", percent(at), left=_along(at)) for at in (_LOWEST, 0.8, TARGET, 1))
    header = box(
        "line header",
        box(""),
        box("", tag("b", "Published"), " by Bastani et al. (2022)"),
        box("plot", tag("b", "Recomputed"), box("scale", *ticks)),
        box("widths", "Mean width"),
        box("", "Its claims, checked"),
    )
    note = (
        "Click a line for its evidence. Computed on this server, with fewer trials than the "
        "paper’s. A bar spans the groups, or else 8 in 10 trials. "
        "A stand-in cannot refute the paper."
    )
    lines = (_line(number, found.get(number)) for number in EXPERIMENTS)
    table = box("lines", header, *lines)
    foot = box("foot", tag("p", note, kind="note"), recompute_button())
    return drawing("paper", joined([page_headline(headline(found)), table, foot]))


def headline(found: Mapping[int, Synopsis]) -> str:
    if len(found) < len(EXPERIMENTS):
        return f"The paper’s nine experiments, recomputed now: {len(found)} done."
    verdicts = [one.verdict for one in found.values() if one.verdict != "stand-in data"]
    others = [one for one in found.values() if one.verdict == "stand-in data"]
    agree = sum(all(check.holds for check in one.checks) for one in others)
    return (
        f"On the paper’s own data, {verdicts.count('reproduced')} of {len(verdicts)} experiments "
        f"reproduce. On stand-ins, {agree} of {len(others)} agree in full."
    )


def _line(number: int, found: Synopsis | None) -> Html:
    line = _LINES[number]
    data = f"stand-in: {line.stand_in}" if line.stand_in else "the paper’s data"
    cells = [box("name", tag("b", f"{number} {line.name}"), tag("small", data))]
    cells.append(box("published", line.published))
    if found:
        pair = ("mvp", line.rival)
        widths = (
            tag(
                "span",
                amount(found.methods[name].mean_width),
                style=f"color: {method_style(name).color}",
            )
            for name in pair
        )
        cells.append(
            box("plot", *(_coverage(name, found.methods[name]) for name in pair), _target())
        )
        cells += [box("widths", *widths, tag("small", found.unit)), _verdict(found)]
    else:
        cells += [box("plot", _target()), box("widths"), tag("small", "computing…")]
    return button(f"open:{number}", *cells, kind="line")


def _along(coverage: float) -> float:
    return float(np.clip((coverage - _LOWEST) / (1 - _LOWEST), 0, 1))


def _target() -> Html:
    return box("scale", box("target", left=_along(TARGET)))


def _coverage(method: str, figures: MethodFigures) -> Html:
    low = figures.lowest_coverage
    high = figures.highest_coverage
    figure = percent(low, 1) if low == high else f"{100 * low:.0f}–{high:.0%}"
    bar = box("range", tag("span", figure), left=_along(low), width=_along(high) - _along(low))
    name = shown_name(method).split()[0]
    return box("method", tag("b", name), box("scale", bar), color=method_style(method).color)


def _verdict(found: Synopsis) -> Html:
    marks = (
        tag(
            "i",
            _MARKS[check.holds],
            kind=classes(fails=check.holds is False),
            title=f"{check.claim}. Published: {check.published}. Recomputed: {check.recomputed}.",
        )
        for check in found.checks
    )
    agrees = "agrees" if all(check.holds for check in found.checks) else "differs"
    said = f"stand-in {agrees}" if found.verdict == "stand-in data" else found.verdict
    return box("verdict", box("marks", *marks), tag("span", said))
