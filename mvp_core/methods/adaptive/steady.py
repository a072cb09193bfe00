"""The steady guess: the error model's own set, nudged by the misses that the round's groups owe.

Above such a model, a guess that follows the scores only overshoots. The guarantee does not depend
on anything here.
"""

import math

from mvp_core._support.arrays import Ints
from mvp_core._support.compiled import round_kernel
from mvp_core.methods.adaptive import correction
from mvp_core.methods.adaptive.correction import DebtLedger
from mvp_core.methods.adaptive.tracking import Target

LOSS = 1e-6  # the guess is trusted, so that the correction acts only as its budget runs out
_GAIN = 0.006  # log odds for each miss that is owed
_MOST = 0.4  # log odds
# The nudge grows as the debts use up their budget, since defending can take unbounded sets.
_LEAST_BUDGET = 0.2
_DAMPING_LAG = 40  # a group with this many outcomes on their way gets half its gain
# A group's gain is its share of the rounds to the power −0.3, since a miss weighs more in a small
# one. Below a share of 2% it hardly grows further.
_RARITY = 0.3
_LEAST_SHARE = 0.02


@round_kernel
def predict(ledger: DebtLedger, target: Target, rows: Ints) -> float:
    """The odds of the threshold. The last of `rows` is that of all rounds."""
    seen = ledger.rounds[-1] + 1
    lateness = correction.lag(ledger) / _DAMPING_LAG
    owed = 0.0
    for row in rows[:-1]:
        share = (ledger.rounds[row] + 1) / seen
        owed -= ledger.debts[row] * (share + _LEAST_SHARE) ** -_RARITY / (1 + lateness * share)
    nudge = _MOST * math.tanh(_GAIN * target.memory_scale * owed / _MOST)
    budget_left = max(1 - correction.budget_used(ledger), _LEAST_BUDGET)
    return min(math.exp(nudge / budget_left**2), correction.widest_useful(ledger, 1.0))
