"""When η and r matter: one round's ledger, decided again with other values of each."""

import numpy as np

from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.walkthrough import MINUTES, ROUNDS, Round, WhatIf, what_if
from mvp_explorer.views.common.markup import Html, box, joined, tag
from mvp_explorer.views.learn.mvp.parts import coin, phase, pressure_cells, row, ruler

ETAS = (0.004, 0.4, 1000)  # two with a guarantee, and the end of the knob
RESOLUTIONS = (2, 10, 1000)


def other_knobs(round_: Round) -> tuple[str, Html]:
    """A headline and its picture."""
    by_eta = {eta: what_if(round_.number, eta=eta) for eta in ETAS}
    by_r = {r: what_if(round_.number, r=r) for r in RESOLUTIONS}
    picture = box(
        "picture what-if",
        phase(
            "A small η scales every pull alike",
            "The line needs only the pulls’ signs, and the coin only their ratio. Far above ½, "
            "where the guarantee ends, the worst cell drowns out all the others.",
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
    return _headline(*by_eta.values()), picture


def _headline(smallest: WhatIf, small: WhatIf, large: WhatIf) -> str:
    within = abs(small.mean_threshold / smallest.mean_threshold - 1)
    change = f"changes by {percent(within, 1)}" if within else "stays the same"
    wider = percent(large.mean_threshold / small.mean_threshold - 1)
    return (
        f"From η = {ETAS[0]} to {ETAS[1]}, the mean margin {change}. At η = {ETAS[2]:,} it "
        f"is {wider} wider."
    )


def _beside(drawn: Html, chance: object, whole_run: object) -> Html:
    return box("beside", drawn, box("figure", chance), box("figure", whole_run))


def _whole_run(found: WhatIf) -> Html:
    width = f"±{MINUTES * found.mean_threshold:.1f} min"
    return joined([tag("span", f"{percent(found.coverage, 1)} covered"), tag("small", width)])


def _eta_row(round_: Round, eta: float, found: WhatIf) -> Html:
    pressure = found.decision.c
    longest = float(np.abs(pressure[round_.beside_edge]).max())
    cells = pressure_cells(pressure, round_.beside_edge, longest)
    drawn = row(f"η = {eta:,}", *cells, line=found.decision, kind="sum")
    chance = joined([tag("b", f"{found.decision.p_low:.1%}"), tag("small", "lower side")])
    return _beside(drawn, chance, _whole_run(found))


def _r_row(r: int, found: WhatIf) -> Html:
    decision = found.decision
    gap = box("between", left=decision.low, width=decision.high - decision.low)
    drawn = row(f"r = {r:,}", gap, *coin(decision), line=decision, kind="coin")
    return _beside(drawn, "", _whole_run(found))
