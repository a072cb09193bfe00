"""Ridge regression with penalty 1, refitted after every row."""

import numpy as np

from mvp_core._support.arrays import Floats

_BLOCK = 100


def coefficient_path(features: Floats, targets: Floats) -> Floats:
    """(rows + 1, features): row t holds the coefficients fitted on the first t rows.

    This is recursive least squares, done a block at a time: the Cholesky factor of a block's
    covariance yields the same one-step updates, at the speed of matrix products.
    """
    path = np.zeros((len(targets) + 1, features.shape[1]))
    covariance = np.eye(features.shape[1])
    for start in range(0, len(targets), _BLOCK):
        x = features[start : start + _BLOCK]
        y = targets[start : start + _BLOCK]
        spread = x @ covariance
        whiten = np.linalg.inv(np.linalg.cholesky(np.eye(len(y)) + spread @ x.T))
        gains = whiten @ spread
        surprises = whiten @ (y - x @ path[start])
        steps = np.cumsum(gains * surprises[:, None], axis=0)
        path[start + 1 : start + 1 + len(y)] = path[start] + steps
        covariance -= gains.T @ gains
    return path
