"""The state of the adversary's game."""

import numpy as np

from experiments.formats import percent
from lessons.adversary import DELTA, GROUPS, MIN_ROUNDS, OPPONENTS, SLACK, Game
from views import markup, style
from views.board import Board, Chart, Panel
from views.calibration_charts import bucket_chart
from views.style import GREY, axis, compact, faded, series

_MOST_POINTS = 250


def adversary_board(game: Game) -> Board:
    outcomes = {name: game.outcome(name) for name in game.thresholds}
    buckets = bucket_chart(outcomes, DELTA, columns=4, height=210)
    buckets.note = "The cheater’s marks, at 0% and 100%, give it away."
    return Board([_verdicts(game), *(_moves(game, g) for g in range(len(GROUPS))), buckets])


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


def _moves(game: Game, group: int) -> Chart:
    members = np.flatnonzero(np.array(game.groups) == group)
    stride = max(-(-len(members) // _MOST_POINTS), 1)
    rounds, few = members[::-stride][::-1], len(members) <= MIN_ROUNDS
    dots = {"x": compact(rounds + 1), "y": compact(np.array(game.scores)[rounds])}
    marker = {"color": faded(GREY, 0.8), "symbol": "circle", "size": 12 if few else 4}
    data = [{**dots, "mode": "markers", "marker": marker, "name": "Scores", "showlegend": True}]
    for name in reversed(OPPONENTS):
        played = compact(np.clip(game.thresholds[name], 0, 1)[rounds])
        data.append(series(name, "lines+markers" if few else "lines", dots["x"], played))
    x = axis("Round", range=[0, max(len(game), 10) + 1])
    return Chart(
        id=f"moves-{group}",
        title=f"Group {GROUPS[group]}: scores and thresholds",
        note=f"One round in {stride} is drawn." * (stride > 1),
        data=data,
        layout=style.layout(x, axis("Score", range=[-0.04, 1.04]), left=44),
        height=210,
        columns=4,
    )
