"""One round as one picture: the ledger, the pressure, its change of sign, the coin, the outcome."""

import numpy as np

from mvp_core.methods.theory import normalizer
from mvp_explorer.lessons.learn.walkthrough import (
    BUCKETS,
    DELTA,
    GROUPS,
    MINUTES,
    RESOLUTION,
    Round,
    minutes,
    signed,
)
from mvp_explorer.views.common.markup import Html, box, classes, joined, tag
from mvp_explorer.views.learn.mvp.parts import (
    PULL_UNIT,
    arrow,
    coin,
    phase,
    pressure_cells,
    pull_text,
    row,
    ruler,
)

_ALLOWED = f"1 in {round(1 / DELTA)}"


def one_round(round_: Round, formulas: bool) -> Html:
    deciding = round_.beside_edge
    drawn = np.r_[round_.pulls[round_.members, deciding].ravel(), round_.decision.c[deciding]]
    longest = float(np.abs(drawn).max())
    written = _formulas(round_) if formulas else {}
    pressure = pressure_cells(round_.decision.c, deciding, longest)
    return box(
        classes("picture", written=formulas),
        phase(
            "1 The ledger",
            "Each group counts its misses at each margin. "
            f"More than {_ALLOWED} pulls wider; fewer pulls narrower. "
            "Little-tried margins pull hardest.",
            ruler(),
            *(_ledger_row(round_, group, longest) for group in range(len(GROUPS))),
            formula=written.get("ledger", ""),
            weight=4,
        ),
        phase(
            "2 The pressure",
            _about_pressure(round_),
            row("Sum", *pressure, line=round_.decision, kind="sum"),
            formula=written.get("pressure", ""),
            weight=2,
        ),
        phase(
            "3 The coin",
            _about_coin(round_),
            row(
                "Chances",
                *coin(round_.decision, round_.threshold),
                line=round_.decision,
                kind="coin",
            ),
            formula=written.get("coin", ""),
        ),
        phase(
            "4 The outcome",
            f"The {'hit' if round_.covered else 'miss'} goes into the outlined "
            f"{'cells' if round_.members[1:].any() else 'cell'}.",
            row("Delivery", *_outcome(round_), kind="outcome"),
            formula=written.get("outcome", ""),
        ),
    )


def _ledger_row(round_: Round, group: int, longest: float) -> Html:
    cells = []
    member = bool(round_.members[group])
    for bucket in range(BUCKETS):
        count = round_.counts[group, bucket]
        misses = round_.misses[group, bucket]
        marks = {
            "far": bucket not in range(BUCKETS)[round_.beside_edge],
            "booked": member and bucket == round_.bucket,
            "tug": bucket == round_.tug and group > 0,
        }
        cells.append(
            box(
                classes("cell", **marks),
                arrow(round_.pulls[group, bucket], longest),
                tag("span", f"{misses} of {count}", tag("i", " missed")) if count else "untried",
            )
        )
    name = GROUPS[group] if member else joined([GROUPS[group], tag("small", "not today")])
    return row(name, *cells, line=round_.decision, kind=classes("ledger", absent=not member))


def _about_pressure(round_: Round) -> str:
    if round_.edge is None:
        return "This delivery’s groups add their pulls. The sum never changes sign."
    if not round_.decision.c[round_.beside_edge].all():
        return "This delivery’s groups add their pulls. The line stands at the first zero."
    return "This delivery’s groups add their pulls. The line stands where the sum changes sign."


def _about_coin(round_: Round) -> str:
    if round_.edge is None:
        return "With no line there is no coin."
    if not round_.decision.c[round_.beside_edge].any():
        return (
            "Neither side pulls, so any odds would do. The paper counts 0/0 as 1: the lower side."
        )
    below, above = map(pull_text, round_.decision.c[round_.beside_edge])
    if round(round_.decision.p_low, 2) == 0.5:
        return f"Pulls of {below} and {above} are about equal, so the coin is fair."
    return f"Pulls of {below} and {above}: the side that pulls less is likelier."


def _outcome(round_: Round) -> list[Html]:
    late = f"{MINUTES * round_.score:.1f} min off: {'hit' if round_.covered else 'miss'}"
    side = "before" if round_.score > (0.25 if round_.covered else 0.7) else "after"
    kind = f"landing {side} {'hit' if round_.covered else 'short'}"
    return [
        box("covered", width=round_.threshold),
        box(
            kind,
            tag("b", "●" if round_.covered else "✖"),
            tag("span", late),
            left=round_.score,
        ),
    ]


def _formulas(round_: Round) -> dict[str, str]:
    bucket = round_.bucket
    decision = round_.decision
    count, misses, error = (
        table[0, bucket] for table in (round_.counts, round_.misses, round_.errors)
    )
    terms = " ".join(
        signed(pull / PULL_UNIT, ",.1f") for pull in round_.pulls[round_.members, bucket]
    )
    chance = "q = 0 if every C > 0, and q = 1 if every C < 0"
    if round_.edge is not None:
        below, above = map(pull_text, decision.c[round_.beside_edge])
        convention = "" if decision.c[round_.beside_edge].any() else " (0/0 counts as 1)"
        chance = (
            f"p = |C above| / (|C above| + |C below|) = {above} / ({above} + {below}) → "
            f"{decision.p_low:.2f}{convention}, for q = {round_.edge}/{BUCKETS} − "
            f"1/({RESOLUTION} × {BUCKETS}), which is {minutes(decision.low)} of {MINUTES} minutes"
        )
    missed = int(not round_.covered)
    return {
        "ledger": f"Everyone’s outlined cell: V = δn − misses = {DELTA} × {count} − {misses} = "
        f"{signed(error)}, and f(n) = √(n+1)·log₂(n+2) = {normalizer(count):.1f}",
        "pressure": f"C = Σ 2 sinh(ηV / f(n)) / f(n) = ({terms}) × 10⁻⁵ = "
        f"{signed(decision.c[bucket] / PULL_UNIT, ',.1f')} × 10⁻⁵, with η = {round_.eta:.3f}",
        "coin": chance,
        "outcome": f"V ← V + δ − miss = {signed(error)} + {DELTA} − {missed} = "
        f"{signed(round(error + DELTA - missed, 9))}",
    }
