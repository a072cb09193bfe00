"""One run as a single HTML file that needs no network."""

from experiments import formats, storage
from experiments.run import Result
from views.common import markup
from views.common.assets import board_script, browser_code, plotly_script
from views.common.blocks import Board, Chart, Panel, to_json
from views.common.markup import Html, tag
from views.explore.charts.example_sets import forecast_panel
from views.explore.headline import headline_of
from views.explore.notes import caveats
from views.explore.page import VIEWS, View
from views.export.standalone import html_file

_PAGE_STYLE = """
body { font: 15px/1.45 "Source Sans", system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 680px; margin: 32px auto; padding: 0 12px; }
h1 { font-size: 15px; font-weight: 400; }
h2 { font-size: 18px; margin: 28px 0 8px; break-after: avoid; }
h4 { margin: 14px 0 4px; break-after: avoid; }
.board .grid { row-gap: 20px; margin-bottom: 20px; }
tr { break-inside: avoid; }
pre { font-size: 11px; white-space: pre-wrap; overflow-wrap: anywhere; }
@page { margin: 12mm; }
@media print {
  body { margin: 0 auto; print-color-adjust: exact; }
  .board .tools, .board .player { display: none; }
}
"""
_GENERAL_CAVEATS = (
    "Coverage is a long-run share of rounds, not a probability for any single one.",
    "MVP’s guarantee holds for protected groups only, and needs many rounds in each.",
    "This is one run. Another seed, or other data, gives somewhat different figures.",
)


def _charts(boards: dict[str, Board]) -> list[Chart]:
    """Every view's charts, each once, at rest."""
    charts: dict[str, Chart] = {}
    for name, board in boards.items():
        for chart in board.blocks:
            if isinstance(chart, Chart) and chart.title not in charts:
                if any(chart.id == other.id for other in charts.values()):
                    chart.id += f"-{name.lower().replace(' ', '-')}"
                chart.frames = chart.curtain = chart.picks = None
                chart.columns = 12
                chart.rows = 1
                chart.height = max(chart.height, 220)
                charts[chart.title] = chart
    return list(charts.values())


def report(result: Result) -> str:
    stream = result.setup.stream
    boards = {name: draw(result, View(replay=False)) for name, draw in VIEWS.items()}
    blocks = {block.id: block for board in boards.values() for block in board.blocks}
    if stream.pending:
        blocks["forecasts"] = forecast_panel(result)
    charts = _charts(boards)

    def panels(*names: str) -> Html:
        """Written out, so that the figures can be read even where scripts are blocked."""
        chosen = [block for name in names if isinstance(block := blocks.get(name), Panel)]
        return markup.joined(
            tag(
                "div", tag("h4", p.title), Html(p.html), tag("p", p.note, kind="note"), kind="panel"
            )
            for p in chosen
        )

    scored = (
        f"{result.setup.rounds:,} rounds were scored, after a warm-up of "
        f"{result.setup.problem.warm_up:,}. The target is {formats.exact_percent(result.target)}. "
        f"{result.setup.timing.text}"
    )
    body = markup.joined(
        [
            tag("h1", f"MVP Explorer report: {stream.title}"),
            markup.headline(headline_of(result)),
            tag("p", scored),
            panels("scoreboard", "forecasts"),
            tag("h2", "Charts"),
            tag("div", id="charts"),
            panels("label-sets", "scores", "group-table"),
            tag("h2", "Data source"),
            tag("p", stream.source),
            markup.bullets(stream.notes),
            tag("h2", "Caveats"),
            markup.bullets([*caveats(result), *_GENERAL_CAVEATS]),
            tag("h2", "Settings"),
            tag(
                "p", "Saved as a .json file, this text loads in the dashboard and repeats the run."
            ),
            tag("pre", storage.to_json(result.settings, indent=None)),
        ]
    )
    draw = f'new Board(document.getElementById("charts")).show({to_json(Board([*charts]))});'
    scripts = plotly_script().read_text(encoding="utf-8"), f"{board_script()}\n{draw}"
    style = browser_code("board.css") + _PAGE_STYLE
    return html_file(f"MVP Explorer: {stream.title}", style, body, *scripts, kind="mvp")
