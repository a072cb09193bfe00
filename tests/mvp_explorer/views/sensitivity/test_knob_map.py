import itertools

import numpy as np
import pandas as pd

from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.sensitivity.knob_map import KnobMap

SWEEP = Sweep(Settings(), {"m": [5, 10, 20], "gamma": [0.01, 0.1]}, seeds=4)
LUCK = [-0.1, 0.0, 0.05, 0.08]  # of each seed, for both methods and in every cell
WOBBLE = [0.004, -0.004, 0.004, -0.004]


def table():
    rows = []
    for m, gamma, seed in itertools.product(*SWEEP.grid.values(), range(4)):
        mvp = {5: 0.8, 10: 0.849 + WOBBLE[seed], 20: 0.86}[m]
        aci = {0.01: 0.85, 0.1: 0.82}[gamma]
        for method, lowest in (("mvp", mvp), ("aci", aci)):
            figures = {"lowest_group": lowest + LUCK[seed], "mean_width": 1.0, "unbounded_share": 0}
            rows.append({"m": m, "gamma": gamma, "seed": seed, "method": method, **figures})
    return pd.DataFrame(rows)


def test_a_difference_between_methods_is_judged_seed_by_seed():
    drawn = KnobMap(SWEEP, table(), "lowest_group", "mvp", "aci")
    assert np.allclose(drawn.cells, [[-0.05, -0.001, 0.01], [-0.02, 0.029, 0.04]])
    assert drawn.within_spread.tolist() == [[False, True, False], [False, False, False]]
    assert "above ACI’s in 3 of 6 cells, below it in 2, and within" in drawn.headline()
    heat, outline = drawn.chart("y").data
    assert heat["text"][0] == ["−5.0%", "≈ −0.1%", "+1.0%"]
    assert set(outline["x"][np.isfinite(outline["x"])]) == {0.5, 1.5}


def test_one_method_is_judged_against_its_best_cell():
    wobbling = table()
    wobbling.loc[wobbling.m == 10, "lowest_group"] += 0.005
    drawn = KnobMap(SWEEP, wobbling, "lowest_group", "mvp")
    assert drawn.within_spread.tolist() == [[False, True, True]] * 2
