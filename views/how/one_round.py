"""One round as one picture: the ledger, the pressure, its change of sign, the coin, the outcome."""

import numpy as np

from lessons.walkthrough import BUCKETS, DELTA, GROUPS, MINUTES, RESOLUTION, Step, minutes, signed
from mvp_core.theory import normalizer
from views.common.markup import Html, joined, tag
from views.common.sheet import box
from views.how.parts import PULL_UNIT, arrow, coin, pressure_cells, pull_text, row, ruler, stage

_ALLOWED = f"1 in {round(1 / DELTA)}"


def one_round(step: Step, formulas: bool) -> Html:
    deciding = step.beside_edge
    drawn = np.r_[step.pulls[step.members, deciding].ravel(), step.decision.c[deciding]]
    longest = float(np.abs(drawn).max())
    written = _formulas(step) if formulas else {}
    pressure = pressure_cells(step.decision.c, deciding, longest)
    return box(
        "picture" + " written" * formulas,
        stage(
            "1 The ledger",
            "Each group counts its misses at each margin. "
            f"More than {_ALLOWED} pulls wider; fewer pulls narrower. "
            "Little-tried margins pull hardest.",
            ruler(),
            *(_ledger_row(step, group, longest) for group in range(len(GROUPS))),
            formula=written.get("ledger", ""),
            weight=4,
        ),
        stage(
            "2 The pressure",
            _about_pressure(step),
            row("Sum", *pressure, line=step.decision, kind="sum"),
            formula=written.get("pressure", ""),
            weight=2,
        ),
        stage(
            "3 The coin",
            _about_coin(step),
            row("Chances", *coin(step.decision, step.threshold), line=step.decision, kind="coin"),
            formula=written.get("coin", ""),
        ),
        stage(
            "4 The outcome",
            f"The {'hit' if step.covered else 'miss'} goes into the outlined "
            f"cell{'s' * bool(step.members[1:].any())}.",
            row("Delivery", *_outcome(step), kind="outcome"),
            formula=written.get("outcome", ""),
        ),
    )


def _ledger_row(step: Step, group: int, longest: float) -> Html:
    cells = []
    member = bool(step.members[group])
    for bucket in range(BUCKETS):
        count = step.counts[group, bucket]
        misses = step.misses[group, bucket]
        marks = {
            "far": bucket not in range(BUCKETS)[step.beside_edge],
            "booked": member and bucket == step.bucket,
            "tug": bucket == step.tug and group > 0,
        }
        cells.append(
            box(
                " ".join(["cell", *(mark for mark, on in marks.items() if on)]),
                arrow(step.pulls[group, bucket], longest),
                tag("span", f"{misses} of {count}", tag("i", " missed")) if count else "untried",
            )
        )
    name = GROUPS[group] if member else joined([GROUPS[group], tag("small", "not today")])
    return row(name, *cells, line=step.decision, kind="ledger" + " absent" * (not member))


def _about_pressure(step: Step) -> str:
    if step.edge is None:
        return "This delivery’s groups add their pulls. The sum never changes sign."
    if not step.decision.c[step.beside_edge].all():
        return "This delivery’s groups add their pulls. The line stands at the first zero."
    return "This delivery’s groups add their pulls. The line stands where the sum changes sign."


def _about_coin(step: Step) -> str:
    if step.edge is None:
        return "With no line there is no coin."
    below, above = map(pull_text, step.decision.c[step.beside_edge])
    if round(step.decision.p_low, 2) == 0.5:
        return f"Pulls of {below} and {above} are about equal, so the coin is fair."
    return f"Pulls of {below} and {above}: the side that pulls less is likelier."


def _outcome(step: Step) -> list[Html]:
    late = f"{MINUTES * step.score:.1f} min off: {'hit' if step.covered else 'miss'}"
    side = "before" if step.score > (0.25 if step.covered else 0.7) else "after"
    kind = f"landing {side} {'hit' if step.covered else 'short'}"
    return [
        box("covered", width=step.threshold),
        box(kind, tag("b", "●" if step.covered else "✖"), tag("span", late), left=step.score),
    ]


def _formulas(step: Step) -> dict[str, str]:
    bucket = step.bucket
    decision = step.decision
    count, misses, error = (own[0, bucket] for own in (step.counts, step.misses, step.errors))
    terms = " ".join(signed(pull / PULL_UNIT, ",.1f") for pull in step.pulls[step.members, bucket])
    chance = "q = 0 if every C > 0, and q = 1 if every C < 0"
    if step.edge is not None:
        below, above = map(pull_text, decision.c[step.beside_edge])
        chance = (
            f"p = |C above| / (|C above| + |C below|) = {above} / ({above} + {below}) → "
            f"{decision.p_low:.2f}, for q = {step.edge}/{BUCKETS} − 1/({RESOLUTION} × {BUCKETS}), "
            f"which is {minutes(decision.low)} of {MINUTES} minutes"
        )
    missed = int(not step.covered)
    return {
        "ledger": f"Everyone’s outlined cell: V = δn − misses = {DELTA} × {count} − {misses} = "
        f"{signed(error)}, and f(n) = √(n+1)·log₂(n+2) = {normalizer(count):.1f}",
        "pressure": f"C = Σ 2 sinh(ηV / f(n)) / f(n) = ({terms}) × 10⁻⁵ = "
        f"{signed(decision.c[bucket] / PULL_UNIT, ',.1f')} × 10⁻⁵, with η = {step.eta:.3f}",
        "coin": chance,
        "outcome": f"V ← V + δ − miss = {signed(error)} + {DELTA} − {missed} = "
        f"{signed(round(error + DELTA - missed, 9))}",
    }
