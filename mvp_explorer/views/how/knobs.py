"""Why η and r matter so little: one round's ledger, decided again with other values of each."""

import numpy as np

from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.walkthrough import MINUTES, ROUNDS, Round, WhatIf, edge_of, what_if
from mvp_explorer.views.common.markup import Html, box, joined, tag
from mvp_explorer.views.how.parts import coin, phase, pressure_cells, row, ruler

ETAS = (0.004, 0.04, 0.4)
RESOLUTIONS = (2, 10, 1000)


def other_knobs(round_: Round) -> tuple[str, Html]:
    """A headline and its picture."""
    by_eta = {eta: what_if(round_.number, eta=eta) for eta in ETAS}
    by_r = {r: what_if(round_.number, r=r) for r in RESOLUTIONS}
    picture = box(
        "picture what-if",
        phase(
            "η scales every pull alike",
            "The line needs only the pulls’ signs, and the coin only their ratio. η would count "
            "if a cell were far off target, and MVP keeps them all close.",
            _beside(ruler(), "The coin", f"All {ROUNDS:,} rounds"),
            *(_eta_row(round_, eta, found) for eta, found in by_eta.items()),
        ),
        phase(
            "r only parts the coin’s sides",
            "The lower side lies 1/r of a bucket under the line. From about 10 on, few "
            "deliveries land in that gap.",
            *(_r_row(r, found) for r, found in by_r.items()),
        ),
    )
    return _headline(round_, list(by_eta.values())), picture


def _headline(round_: Round, found: list[WhatIf]) -> str:
    start = f"Round {round_.number:,}: with η {ETAS[-1] / ETAS[0]:.0f} times larger, the line"
    if len({edge_of(what.decision) for what in found}) > 1:
        return f"{start} moves for once: a sum was almost zero."
    shift = np.ptp([what.decision.p_low for what in found])
    moved = f"{100 * shift:.1f}" if shift >= 0.001 else "under 0.1"
    return f"{start} stays put and the coin’s odds move by {moved} points."


def _beside(drawn: Html, chance: object, whole_run: object) -> Html:
    return box("beside", drawn, box("figure", chance), box("figure", whole_run))


def _whole_run(found: WhatIf) -> Html:
    width = f"±{MINUTES * found.mean_threshold:.1f} min"
    return joined([tag("span", f"{percent(found.coverage, 1)} covered"), tag("small", width)])


def _eta_row(round_: Round, eta: float, found: WhatIf) -> Html:
    pressure = found.decision.c
    longest = float(np.abs(pressure[round_.beside_edge]).max())
    cells = pressure_cells(pressure, round_.beside_edge, longest)
    drawn = row(f"η = {eta}", *cells, line=found.decision, kind="sum")
    chance = joined([tag("b", percent(found.decision.p_low, 1)), tag("small", "lower side")])
    return _beside(drawn, chance, _whole_run(found))


def _r_row(r: int, found: WhatIf) -> Html:
    decision = found.decision
    gap = box("between", left=decision.low, width=decision.high - decision.low)
    drawn = row(f"r = {r:,}", gap, *coin(decision), line=decision, kind="coin")
    return _beside(drawn, "", _whole_run(found))
