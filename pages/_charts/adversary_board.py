"""The state of the adversary's game."""

import numpy as np

from experiments.adversary import BATCH, CHEATER, DELTA, GROUPS, MIN_ROUNDS, SLACK, Game
from experiments.findings import percent
from pages._charts import markup, style
from pages._charts.board import Board, Chart, Panel
from pages._charts.calibration_charts import bucket_chart
from pages._charts.style import GREY, INK, axis, compact, faded, series

_MOST_POINTS = 500


def adversary_board(game: Game) -> Board:
    outcomes = {name: game.outcome(name) for name in game.thresholds}
    buckets = bucket_chart(outcomes, DELTA, columns=5, height=220)
    buckets.note = "The cheater’s marks, at 0% and 100%, give it away."
    return Board([_verdicts(game), _moves(game), buckets])


def _verdicts(game: Game) -> Panel:
    rows = []
    for name, thresholds in game.thresholds.items():
        verdict, last = game.verdict(name), thresholds[-1]
        summary = verdict.summary
        figures = (
            percent(summary.coverage),
            " and ".join(map(percent, summary.group_coverage[1:])),
            f"{summary.calibration_error:.3f}",
        )
        played = "empty" if last < 0 else "everything" if last >= 1 else f"{last:.3f}"
        rows.append(
            [
                markup.method_name(name),
                f"{played}: {'hit' if game.scores[-1] <= last else 'miss'}",
                *(
                    markup.marked(f"{figure}, broken", good=False) if broken else figure
                    for figure, broken in zip(figures, verdict.broken, strict=True)
                ),
                percent(summary.unbounded_share),
            ]
        )
    header = ["", f"Last threshold (your score: {game.scores[-1]:.3f})", "Overall coverage"]
    header += ["Groups A and B", "Calibration error", "Useless sets"]
    note = (
        f"Broken: over {100 * SLACK:.0f} points further from the target than chance explains, from "
        f"round {MIN_ROUNDS} on. The cheater ignores you: it says “everything” nine times, then "
        "“nothing”. It covers exactly 90%, and only calibration exposes it."
    )
    return Panel(id="verdicts", html=markup.table(header, rows), note=note)


def _moves(game: Game) -> Chart:
    first = max(len(game) - BATCH, 0)
    stride = -(-(len(game) - first) // _MOST_POINTS)
    rounds = np.arange(len(game) - 1, first - 1, -stride)[::-1]
    scores, groups, data = np.array(game.scores)[rounds], np.array(game.groups)[rounds], []
    mode = "lines" if len(game) > MIN_ROUNDS else "lines+markers"
    for index, marker in enumerate(
        ({"color": faded(GREY, 0.7), "symbol": "circle"}, {"color": INK, "symbol": "circle-open"})
    ):
        own = groups == index
        dots = {"x": compact(rounds[own] + 1), "y": compact(scores[own]), "mode": "markers"}
        named = {"name": f"Scores in {GROUPS[index]}", "showlegend": True, "meta": {"ink": index}}
        data.append({**dots, **named, "marker": marker | {"size": 4 if mode == "lines" else 10}})
    for name in reversed(game.thresholds):
        if name != CHEATER:
            played = compact(np.clip(game.thresholds[name], 0, 1)[rounds])
            data.append(series(name, mode, compact(rounds + 1), played))
            data[-1]["line"]["width"] = 1.3
    x = axis("Round", range=[first, max(len(game), 10) + 1])
    return Chart(
        id="moves",
        title="Your scores and their thresholds",
        note=f"One round in {stride} is drawn." * (stride > 1),
        data=data,
        layout=style.layout(x, axis("Score", range=[-0.04, 1.04]), left=48),
        height=220,
        columns=7,
    )
