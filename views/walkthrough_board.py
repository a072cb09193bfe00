"""One round of MVP. Every picture shares one horizontal scale: thresholds from 0 to 1."""

import numpy as np

from experiments.formats import percent
from lessons.walkthrough import BUCKETS, DELTA, GROUPS, Step, history, signed
from mvp_core.metrics import chance_margin
from mvp_core.theory import normalizer
from views import style
from views.board import Board, Chart, Panel
from views.markup import Html, joined, tag
from views.style import OVER, UNDER, axis, compact, faded, rule, series

_SMALLEST_ERROR = 0.1  # stands for 0 on the logarithmic axis


def walkthrough_board(step: Step, formulas: bool) -> Board:
    pictures = (_chips, _ledger, _bars, _coin, _landing, _changes)
    rows = []
    for number, (stage, picture) in enumerate(zip(step.stages(), pictures, strict=True), 1):
        words = tag("p", tag("b", f"{number}. {stage.title}. "), stage.sentence)
        formula = tag("p", stage.formula, kind="formula") if formulas else ""
        rows.append(tag("div", words, tag("div", picture(step)), formula, kind="walk"))
    panel = Panel(id="stages", html=joined(rows), columns=8, rows=2)
    return Board([panel, _potential(step), _envelope(step)])


def _strip(name: str, *content: object, kind: str = "") -> Html:
    return tag("div", tag("span", name), tag("div", *content, kind="track"), kind=f"strip {kind}")


def _at(position: float, *content: object, kind: str) -> Html:
    return tag("span", *content, kind=kind, style=f"left: {100 * position:.1f}%")


def _chips(step: Step) -> Html:
    pairs = zip(GROUPS, step.members, strict=True)
    return _strip("", *(tag("span", name, kind="chip" if on else "chip out") for name, on in pairs))


def _cell(count: int, error: float) -> Html:
    depth = min(abs(error) / 5, 1) * 0.45 + 0.08 * bool(error)
    shade = f"background: {faded(UNDER if error < 0 else OVER, round(depth, 2))}"
    return tag("span", signed(error), tag("small", f" of {count}"), kind="cell", style=shade)


def _ledger(step: Step) -> Html:
    spans = (f"{i / BUCKETS:g}–{(i + 1) / BUCKETS:g}" for i in range(BUCKETS))
    rows = [_strip("Threshold", *(tag("small", span, kind="cell") for span in spans))]
    for group, name in enumerate(GROUPS):
        cells = map(_cell, step.counts[0, group], step.errors[0, group])
        rows.append(_strip(name, *cells, kind="" if step.members[group] else "out"))
    return joined(rows)


def _bars(step: Step) -> Html:
    pressure, bars = step.decision.c, []
    # The root keeps a short bar's sign visible beside a long one.
    heights = 48 * np.sqrt(np.abs(pressure) / (np.abs(pressure).max() or 1))
    for value, height in zip(pressure, heights, strict=True):
        side, other, color = ("top", "bottom", UNDER) if value < 0 else ("bottom", "top", OVER)
        bar = tag("i", style=f"{side}: 50%; height: {height:.0f}%; background: {color}")
        figure = tag("small", signed(value, ".2g"), style=f"{other}: 52%")
        bars.append(tag("span", bar, figure, kind="cell"))
    edge = "" if step.edge is None else _at(step.edge / BUCKETS, kind="edge")
    return _strip("C", *bars, edge, kind="bars")


def _coin(step: Step) -> Html:
    decision = step.decision
    if step.edge is None:
        return _strip("", tag("span", f"{step.threshold:g} for certain", kind="chip"))
    sides = (
        ("low", decision.low, decision.p_low),
        ("high", decision.high, 1 - decision.p_low),
    )
    chips = (
        _at(
            decision.high,
            f"{value:g} ",
            tag("small", percent(chance)),
            kind=f"chip {side}" + " out" * (value != step.threshold),
        )
        for side, value, chance in sides
    )
    return _strip("Chances", *chips, kind="coin")


def _landing(step: Step) -> Html:
    covered = tag("span", kind="covered", style=f"width: {100 * step.threshold:.1f}%")
    mark = _at(step.score, "●" if step.covered else "✖", kind="hit" if step.covered else "miss")
    return _strip(f"Score {step.score:.2f}", covered, mark, kind="landing")


def _changes(step: Step) -> Html:
    rows = []
    for group, name in enumerate(GROUPS):
        cells = [tag("span", "\xa0", kind="cell")] * BUCKETS
        if step.members[group]:
            change = " → ".join(map(signed, step.errors[:, group, step.bucket]))
            cells[step.bucket] = tag("span", change, kind="cell changed")
        rows.append(_strip(name, *cells, kind="" if step.members[group] else "out"))
    return joined(rows)


def _potential(step: Step) -> Chart:
    path = history().potential[: step.number + 1]
    last = max(step.number, 10)
    data = [
        rule("Every cell on target", [0, last], [path[0]] * 2, "dot"),
        series("mvp", "lines", compact(range(len(path))), path, name="Σ 2 cosh(ηV / f(n))"),
    ]
    return Chart(
        id="potential",
        title=f"The potential: {path[-1]:.4f}",
        note="All cells’ errors in one number. The coin is weighted to keep it from growing.",
        data=data,
        layout=style.layout(axis("Round", range=[0, last]), axis(), left=48),
        height=150,
        columns=4,
    )


def _envelope(step: Step) -> Chart:
    used = step.counts[1] > 0
    n, bound = np.geomspace(1, 2500, 40), history().bound
    names = [f"{GROUPS[group]}, bucket {bucket + 1}" for group, bucket in np.argwhere(used)]
    errors = step.errors[1][used]
    cells = series(
        "mvp",
        "markers",
        compact(step.counts[1][used]),
        np.maximum(np.abs(errors), _SMALLEST_ERROR),
        name="Cells",
        text=[f"{name}: V = {signed(error)}" for name, error in zip(names, errors, strict=True)],
        hoverinfo="text",
    )
    data = [
        rule(f"Theorem: {bound:.0f}·f(n)", n, bound * normalizer(n)),
        rule("Chance", n, n * chance_margin(n, DELTA), "dot"),
        cells,
    ]
    log = {"type": "log", "dtick": 1}
    x = axis("Rounds in the cell, n", range=[-0.1, 3.4], **log)
    return Chart(
        id="envelope",
        title="Each cell’s error, inside the envelope",
        note="Theorem 3.1 bounds the errors in expectation, for smooth scores. It is loose.",
        data=data,
        layout=style.layout(x, axis("|V|", range=[-1.2, 4.3], **log), left=48),
        height=190,
        columns=4,
    )
