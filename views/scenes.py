"""The talk: each scene is one headline, one large chart and at most one control."""

import numpy as np

from experiments.formats import label
from experiments.run import Result
from lessons.story import Story, cast
from mvp_core.sets import LabelSets
from views import markup, style
from views.board import Block, Board, Chart, Panel, Player, Scene, flip_book
from views.group_charts import group_chart, shown_groups
from views.set_charts import interval_charts, label_set_panel
from views.style import PERCENT, axis, padded, series
from views.time_charts import Timeline, coverage_chart, replay, replay_stops

_MOST_GROUPS, _CASES, _PAGES = 8, 50, 12
_PLAIN_NAMES = {
    label("gcaci"): "GCACI, a newer method",
    label("split"): "Standard method",
    label("conservative"): "Cautious fix",
}
_PLAIN_AXES = {"Coverage": "Share of cases inside the range", "Round": "Case"}


def scenes(story: Story) -> list[Scene]:
    result, shift = story.groups, story.shift
    rows = shown_groups(cast(result, "split", "mvp"), _MOST_GROUPS)
    source = f" Data: {result.setup.stream.source}"

    def groups(*methods: str, panels: list[str], moving: bool = False) -> Chart:
        stops = replay_stops(result) if moving else None
        chart = group_chart(cast(result, *methods), stops, groups=rows, panels=panels)
        chart.title = f"{result.setup.stream.title}: each group, with its number of cases"
        chart.note = f"Widths are in {result.setup.stream.unit}." * ("width" in panels)
        return _with_figures(chart, panels, len(methods))

    def over_time(*methods: str) -> tuple[Chart, Player]:
        chart = coverage_chart(Timeline(cast(shift, *methods)), story.window)
        chart.title = f"{shift.setup.stream.title}: how the last {story.window:,} forecasts did"
        return chart, replay(shift, chart)

    return [
        _scene(
            story.promise(),
            *_examples(cast(result, "split")),
            notes="A model’s single guess is never exactly right, so we give a range. Count the "
            "misses with the audience, then move the slider to other cases. The standard method is "
            "split conformal prediction: it sizes the range from past errors." + source,
        ),
        _scene(
            story.hidden_group(),
            groups("split", panels=["coverage"]),
            notes="These are the same ranges, counted group by group. Left of the line, a group "
            "gets less than it was promised. The grey band is what luck alone would do; it is "
            "wider for small groups. Ask: which of our customers would be on the left?",
        ),
        _scene(
            story.cautious_fix(),
            groups("split", "conservative", panels=["coverage", "width"]),
            notes="Groups overlap, so a case can be in several. The cautious fix works out a range "
            "for each and takes the widest. Marks right of the line are caution that nobody asked "
            "for, and it is paid for in width: a wider range is a less useful answer.",
        ),
        _scene(
            story.shifting_world(),
            *over_time("split"),
            notes="The standard method assumes that the future resembles the past. Press Play, and "
            "watch whether the line stays in the grey band of luck. "
            + (
                "Here it is refitted as the data grows."
                if shift.setup.stream.holdout
                else f"Here it was set once, on the first {shift.setup.problem.warm_up:,} cases."
            )
            + f" Data: {shift.setup.stream.source}",
        ),
        _scene(
            story.mvp_in_groups(),
            groups("split", "mvp", panels=["coverage"], moving=True),
            replay(result),
            notes="MVP wraps the same model. It keeps a ledger of hits and misses for each group, "
            "and widens or narrows the next range to even the books. Press Play to watch it learn. "
            "Its guarantee covers only the groups that we name.",
        ),
        _scene(
            story.cost(),
            groups("split", "mvp", panels=["width"]),
            notes="MVP does not make the model any better. It moves width to where the model is "
            "less sure. A wide range for one group is a finding: there the model needs work.",
        ),
        _scene(
            story.mvp_over_time(),
            *over_time("split", "mvp"),
            notes="MVP does not assume that the future resembles the past, because it checks every "
            "answer. It corrects after the fact, so a sudden shock still causes misses. In "
            "fairness, other methods that keep learning, such as ACI, adapt too.",
        ),
        _scene(
            story.limits(),
            _learning_curves(story),
            notes="MVP is not the right tool when there are only a few hundred cases per group, "
            "when the true outcomes never come back, or when you need a promise about one single "
            "case. If only the average matters and the world is steady, split conformal will do.",
        ),
    ]


def _scene(headline: str, picture: Block, player: Player | None = None, *, notes: str) -> Scene:
    if isinstance(picture, Chart):
        _enlarge(picture)
    return Scene(
        Board([Panel(id="headline", html=markup.headline(headline)), picture], player), notes
    )


def _enlarge(chart: Chart) -> None:
    """Large marks and plain names, for the back of the room."""
    chart.subject += chart.title
    for frame in [vars(chart), *(chart.frames or ())]:
        if layout := frame.get("layout"):
            layout["font"]["size"] = 16
            layout["margin"] |= {"b": 56, "l": 84}
            for name in layout:
                if "axis" in name and (title := layout[name].get("title")):
                    title["text"] = _PLAIN_AXES.get(title["text"], title["text"])
            for trace in frame["data"]:
                trace["name"] = _PLAIN_NAMES.get(trace["name"], trace["name"])
                if "size" in trace.get("marker", ()):
                    trace["marker"]["size"] = min(trace["marker"]["size"] * 1.7, 16)
                if "legendgroup" in trace:
                    trace["line"]["width"] = 3


def _with_figures(chart: Chart, panels: list[str], methods: int) -> Chart:
    dots = [trace for trace in chart.data if trace["mode"] == "markers"]
    for index, trace in enumerate(dots):
        method, panel = divmod(index, len(panels))
        trace |= {
            "mode": "markers+text",
            "y": np.round(trace["y"]) + 0.4 * (method - (methods - 1) / 2),
            "texttemplate": "%{x:.0%}" if panels[panel] == "coverage" else "%{x:,.3~r}",
            "textposition": "middle right",
            "textfont": {"size": 13},
            "cliponaxis": False,
        }
    chart.layout["margin"]["r"] = 36
    if "coverage" not in panels:
        chart.data = dots
    return chart


def _examples(result: Result) -> tuple[Block, Player]:
    rounds = result.setup.rounds
    has_labels = isinstance(result.setup.stream.sets, LabelSets)
    size = min(8 if has_labels else _CASES, rounds)
    firsts = np.unique(np.linspace(0, rounds - size, _PAGES).astype(int))
    pages = [np.arange(first, first + size) for first in firsts]
    if has_labels:
        panels = [label_set_panel(result, page) for page in pages]
        panels[0].frames = [panel.html for panel in panels]
        return panels[0], Player("Other cases", [""] * len(pages), start=0)
    covered = result.played["split"].scored.covered
    chart = flip_book([interval_charts(result, page)[0] for page in pages], start=0)
    chart.title = f"{result.setup.stream.title}: {size} cases, each with its range"
    labels = [f"{covered[page].sum()} of {size} inside" for page in pages]
    return chart, Player("Other cases", labels, start=0)


def _learning_curves(story: Story) -> Chart:
    stops, errors = story.stops.astype(float), story.worst_errors
    data = [series(name, "lines", stops, path, hoverinfo="x+y") for name, path in errors.items()]
    y = axis("Furthest group’s error", range=padded(*errors.values(), [0]))
    layout = style.layout(axis("Cases seen", type="log", dtick="D2"), y | PERCENT)
    layout["xaxis"] |= {"tickformat": ",d"}
    title = f"{story.groups.setup.stream.title}, learning from scratch: lower is better"
    return Chart(id="learning", title=title, data=data, layout=layout)
