"""Finds each dot of a scatter plot a place for its label. All lengths are in em."""

from collections.abc import Sequence

import numpy as np

from mvp_core.arrays import Floats

_HEIGHT = 1.1
_DOT = 0.5
_LETTER = 0.5
_REACHES = (0.7, 1.6, 2.6, 3.8, 5.2, 7, 9)
_ANGLES = np.radians([0, 180, 25, -25, 155, -155, 90, -90, 55, -55, 125, -125])


def placed(
    dots: Floats, texts: Sequence[str], size: tuple[float, float], avoid: Floats
) -> list[Floats]:
    """From each dot to the point where its label begins, or ends if that lies to the left.

    Labels choose in the order given, and take the nearest place that is free and inside.
    `avoid` holds boxes as left, bottom, right and top.
    """
    taken = [*avoid, *(np.r_[dot - _DOT, dot + _DOT] for dot in dots)]
    ways = np.array([r * np.array([np.cos(a), np.sin(a)]) for r in _REACHES for a in _ANGLES])
    ways[:, 0] = ways[:, 0].round(6) + 0.0
    chosen = []
    for dot, text in zip(dots, texts, strict=True):
        width = _LETTER * len(text) + 0.4
        corners = dot + ways - np.c_[width * (ways[:, 0] < 0), np.full(len(ways), _HEIGHT / 2)]
        boxes = np.c_[corners, corners + np.array([width, _HEIGHT])]
        outside = (-boxes[:, :2]).clip(0).sum(axis=1) + (boxes[:, 2:] - size).clip(0).sum(axis=1)
        clashes = sum(_shared_area(boxes, other) for other in taken)
        best = int(np.argmin((outside + clashes).round(6)))
        chosen.append(ways[best])
        # The line to a far label keeps later labels off itself too.
        line = (dot + share * ways[best] for share in (0.3, 0.5, 0.7))
        taken += [boxes[best], *(np.r_[at - 0.1, at + 0.1] for at in line)]
    return chosen


def _shared_area(boxes: Floats, other: Floats) -> Floats:
    sides = np.minimum(boxes[:, 2:], other[2:]) - np.maximum(boxes[:, :2], other[:2])
    return sides.clip(0).prod(axis=1)
