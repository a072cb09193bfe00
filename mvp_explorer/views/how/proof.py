"""Why MVP works: the potential stays low, so every cell's error stays small."""

import numpy as np

from mvp_core.evaluation.metrics import chance_margin
from mvp_core.methods.theory import normalizer
from mvp_explorer.lessons.walkthrough import DELTA, GROUPS, Round, history, signed
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid
from mvp_explorer.views.common.style import axis, compact, labelled, rule, series

_SMALLEST_ERROR = 0.1  # stands for 0 on the logarithmic axis


def proof_grid(round_: Round) -> Grid:
    return Grid([_potential(round_), _envelope(round_)], fill=(1,))


def _potential(round_: Round) -> Chart:
    path = history().potential[: round_.number + 1]
    last = max(round_.number, 10)
    data = [
        labelled(rule("No error", [0, last], [path[0]] * 2, "dot")),
        labelled(series("mvp", "lines", compact(range(len(path))), path)),
    ]
    return Chart(
        id="potential",
        title=f"All cells’ errors in one number, the potential: {path[-1]:.3f}",
        note="Σ 2 cosh(ηV / f(n)). The coin’s odds make the two sides’ pushes on it cancel.",
        data=data,
        layout=style.layout(axis("Round", range=[0, last]), axis(range=style.padded(path))),
        height=260,
        columns=6,
    )


def _envelope(round_: Round) -> Chart:
    counts = history().counts[round_.number]
    errors = history().errors[round_.number]
    used = counts > 0
    n = np.geomspace(1, 2500, 40)
    bound = history().bound
    names = [f"{GROUPS[group]}, bucket {bucket + 1}" for group, bucket in np.argwhere(used)]
    errors = errors[used]
    cells = series(
        "mvp",
        "markers",
        compact(counts[used]),
        np.maximum(np.abs(errors), _SMALLEST_ERROR),
        showlegend=False,
        text=[f"{name}: V = {signed(error)}" for name, error in zip(names, errors, strict=True)],
        hoverinfo="text",
    )
    data = [
        labelled(rule("Theorem", n, bound * normalizer(n))),
        labelled(rule("Always missing", n, (1 - DELTA) * n, "dash")),
        labelled(rule("Chance", n, n * chance_margin(n, DELTA), "dot")),
        cells,
    ]
    log = {"type": "log", "dtick": 1, "exponentformat": "none"}
    x = axis("Rounds in the cell, n", range=[-0.1, 3.4], **log)
    return Chart(
        id="envelope",
        title="Each dot is a cell of the ledger: its error against its size",
        note=f"Theorem 3.1 gives {bound:.0f}·f(n), in expectation and for smooth scores. That is a "
        "rate: on so few rounds, even a method that always misses stays under it.",
        data=data,
        layout=style.layout(x, axis("Misses too many or too few, |V|", range=[-1.2, 4.3], **log)),
        height=260,
        columns=6,
    )
