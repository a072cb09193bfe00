"""One run as a single HTML file that needs no network."""

from mvp_explorer.experiments import formats, storage
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.assets import bundle, plotly_script, stylesheet
from mvp_explorer.views.common.blocks import Chart, Grid, Panel, to_json
from mvp_explorer.views.common.markup import Html, tag
from mvp_explorer.views.explore.charts.example_sets import forecast_panel
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.explore.notes import caveats
from mvp_explorer.views.explore.page import MANY_DRAWS, VIEWS, View
from mvp_explorer.views.explore.search_notes import search_line, warnings
from mvp_explorer.views.export.standalone import html_file

_GENERAL_CAVEATS = (
    "Coverage is a long-run share of rounds, not a probability for any single one.",
    "MVP’s guarantee holds for protected groups only, and needs many rounds in each.",
    "This is one run. Another seed, or other data, gives somewhat different figures.",
)


def _charts(grids: dict[str, Grid]) -> list[Chart]:
    """Every view's charts, each once, at rest."""
    charts: dict[str, Chart] = {}
    for name, grid in grids.items():
        for chart in grid.blocks:
            if isinstance(chart, Chart) and chart.title not in charts:
                if any(chart.id == other.id for other in charts.values()):
                    chart.id += f"-{name.lower().replace(' ', '-')}"
                chart.revealed_up_to = chart.row_actions = None
                chart.columns = 12
                chart.rows = 1
                chart.height = max(chart.height, 220)
                charts[chart.title] = chart
    return list(charts.values())


def report(result: Result) -> str:
    stream = result.setup.stream
    grids = {name: draw(result, View()) for name, draw in VIEWS.items() if name != MANY_DRAWS}
    blocks = {block.id: block for grid in grids.values() for block in grid.blocks}
    if stream.pending:
        blocks["forecasts"] = forecast_panel(result)
    charts = _charts(grids)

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
        f"{result.setup.warm_up:,}. The target is {formats.exact_percent(result.target)}. "
        f"{result.setup.timing.text}"
    )
    body = markup.joined(
        [
            tag("h1", f"MVP Explorer report: {stream.title}"),
            *(tag("p", tag("b", warning)) for warning in warnings(result)),
            markup.headline(headline_of(result)),
            tag("p", search_line(result, finding(result))),
            tag("p", scored, " ", learned_line(result.setup)),
            panels("scoreboard", "spot-table", "forecasts"),
            tag("h2", "Charts"),
            tag("div", id="charts", **{"data-grid": to_json(Grid([*charts]))}),
            panels("label-sets", "scores", "group-table"),
            tag("h2", "Data source"),
            tag("p", stream.source),
            markup.bullets(stream.plain_notes),
            tag("h2", "Caveats"),
            markup.bullets([*caveats(result), *_GENERAL_CAVEATS]),
            tag("h2", "Settings"),
            tag(
                "p", "Saved as a .json file, this text loads in the dashboard and repeats the run."
            ),
            tag("pre", storage.to_json(result.settings.without_presenter(), indent=None)),
        ]
    )
    return html_file(
        f"MVP Explorer: {stream.title}",
        stylesheet("grid", "plain", "saved/report"),
        body,
        bundle("saved_report.js"),
        kind="mvp plain",
        library=plotly_script().read_text(encoding="utf-8"),
    )
