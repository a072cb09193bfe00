import numpy as np


def grouped_stream(rounds, n_groups, seed=0):
    """Unit scores that are larger in the last group. The first group holds every round."""
    rng = np.random.default_rng(seed)
    membership = rng.random((rounds, n_groups)) < 0.4
    membership[:, 0] = True
    return rng.random(rounds) * (0.4 + 0.5 * membership[:, -1]), membership


def one_by_one(method, scores, membership):
    thresholds = []
    for score, groups in zip(scores, membership, strict=True):
        thresholds.append(method.predict(groups))
        method.update(score, thresholds[-1], groups)
    return np.array(thresholds)
