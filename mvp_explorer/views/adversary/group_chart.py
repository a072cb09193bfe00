"""One group's chart: the scores as dots, each method's threshold as a line. A click plays."""

import numpy as np

from mvp_core._support.arrays import Floats, Ints
from mvp_explorer.lessons.adversary import CALM, GROUPS, OPPONENTS, Game
from mvp_explorer.views.common.markup import Html, box, classes, label_column, tag
from mvp_explorer.views.common.style import method_style, shown_name

_RECENT = 24
_MOST_DRAWN = 110
_LABEL_GAP = 0.085
_DASHES = {"solid": "", "dot": "0.1 6", "dash": "9 7"}


def group_chart(game: Game, group: int, span: range | None) -> Html:
    """`span` is an attack's rounds, of which a sample is drawn. Without it, the latest are."""
    members = np.flatnonzero(np.array(game.groups) == group)
    if span:
        first = span.start - CALM // 2
        shown = members[members >= first]
        stride = max(len(span) * len(shown) // (len(game.scores) - first) // _MOST_DRAWN, 1)
        # A power of two changes seldom, so the drawn past holds still while the attack goes on.
        rounds = shown[:: 2 ** round(np.log2(stride))] if len(shown) else members[-1:]
        across = ((rounds - first) / (span.stop - first)).clip(min=0)
    else:
        rounds = members[-_RECENT:]
        across = np.linspace(0.02, 0.96, _RECENT)[-len(rounds) :]
    just_played = bool(len(game)) and not span and game.groups[-1] == group
    pad = tag(
        "div",
        *(box("tick", f"{tick:g}", bottom=tick) for tick in (0, 0.5, 1)),
        _drawing(game, rounds, across, few=not span),
        box("last", left=across[-1], bottom=game.scores[-1]) if just_played else "",
        "" if len(game) else box("invite", f"Click to play a score in {GROUPS[group]}"),
        box("aim"),
        kind="pad",
        role="slider",
        tabindex="0",
        **{"data-pad": f"play:{group}", "aria-label": f"Score in group {GROUPS[group]}"},
    )
    ends = [float(np.clip(game.thresholds[name][rounds[-1]], 0, 1)) for name in OPPONENTS]
    labels = (
        (end, _label(name, game.missed(name) if just_played else None))
        for name, end in zip(OPPONENTS, ends, strict=True)
    )
    heading = tag("h3", f"Group {GROUPS[group]}")
    return box("group-chart", heading, pad, label_column("ends", labels, _LABEL_GAP))


def _label(name: str, missed: bool | None) -> Html:
    verdict = {None: "", True: tag("b", "missed", kind="missed"), False: tag("small", "covered")}
    short = shown_name(name).split()[0]
    return box("end", short, verdict[missed], color=method_style(name).color)


def _drawing(game: Game, rounds: Ints, across: Floats, few: bool) -> Html:
    def points(values: list[float]) -> list[str]:
        heights = np.take(values, rounds).clip(0, 1)
        return [f"{100 * x:.1f},{100 - 100 * y:.1f}" for x, y in zip(across, heights, strict=True)]

    scores = np.array(points(game.scores))
    dots = (
        tag("path", kind=kind, d="".join(f"M{point}h.01" for point in scores[which]))
        for kind, which in (("dots calm", rounds < CALM), ("dots", rounds >= CALM))
    )
    lines = (
        tag(
            "polyline",
            kind=name,
            points=" ".join(points(game.thresholds[name])),
            stroke=method_style(name).color,
            **{"stroke-dasharray": _DASHES.get(method_style(name).dash, "") if few else ""},
        )
        for name in reversed(OPPONENTS)
    )
    frame = {"viewBox": "0 0 100 100", "preserveAspectRatio": "none"}
    return tag("svg", *dots, *lines, kind=classes(few=few), **frame)
