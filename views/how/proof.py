"""Why MVP works: the potential stays low, so every cell's error stays small."""

import numpy as np

from lessons.walkthrough import DELTA, GROUPS, Step, history, signed
from mvp_core.metrics import chance_margin
from mvp_core.theory import normalizer
from views import style
from views.board import Board, Chart
from views.style import axis, compact, rule, series

_SMALLEST_ERROR = 0.1  # stands for 0 on the logarithmic axis


def proof_board(step: Step) -> Board:
    return Board([_potential(step), _envelope(step)])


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
        height=400,
        columns=6,
    )


def _envelope(step: Step) -> Chart:
    counts, errors = history().counts[step.number], history().errors[step.number]
    used = counts > 0
    n, bound = np.geomspace(1, 2500, 40), history().bound
    names = [f"{GROUPS[group]}, bucket {bucket + 1}" for group, bucket in np.argwhere(used)]
    errors = errors[used]
    cells = series(
        "mvp",
        "markers",
        compact(counts[used]),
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
        height=400,
        columns=6,
    )
