"""Charts for the SVG renderer hold only what it draws: the types in browser/charts/figure.js."""

import json
import re

import pytest

from mvp_explorer.data.source import Context
from mvp_explorer.experiments.paper.protocols import Request
from mvp_explorer.experiments.paper.reproduce import reproduce
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.common.assets import BROWSER
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.page import VIEWS, View
from mvp_explorer.views.paper.evidence import evidence_grid
from tests.mvp_explorer.views.explore.test_every_view import CASES, SMALL

TYPES = {
    name: {key: kind for kind, key in re.findall(r"@property \{(.+?)\} \[?(\w+)", properties)}
    for name, properties in re.findall(
        r"@typedef \{object\} (\w+)(.*?)\*/",
        (BROWSER / "charts/figure.js").read_text("utf-8"),
        re.DOTALL,
    )
}


def outside(value, kind):
    """The keys in `value` that its type lacks, and those with a word that it does not list."""
    if isinstance(value, list):
        return {key for item in value for key in outside(item, kind.removesuffix("[]"))}
    if kind.startswith('"'):
        return set() if f'"{value}"' in kind.split(" | ") else {f"{value} for {kind}"}
    if kind not in TYPES:
        return set()
    found = {f"{kind}.{key}" for key in value.keys() - TYPES[kind].keys()}
    for key in value.keys() & TYPES[kind].keys():
        found |= outside(value[key], TYPES[kind][key])
    return found


def check(grids):
    blocks = [block for grid in json.loads(to_json(grids)) for block in grid["blocks"]]
    charts = [block for block in blocks if block.get("renderer") == "svg"]
    assert charts
    for chart in charts:
        assert not outside({"data": chart["data"], "layout": chart["layout"]}, "Figure")
        assert all("range" in spec for key, spec in chart["layout"].items() if "axis" in key)


@pytest.mark.parametrize(
    "case", ["Flights", "Scenario", "Stocks", "Sorted scores", "Handwritten digits"]
)
@pytest.mark.parametrize("methods", [3, 11])
def test_explore_keeps_to_the_subset(case, methods):
    settings = CASES[case]
    result = run(settings.changed(methods=settings.methods[:methods]))
    last_group = result.setup.groups[-1].name
    views = [View(), View(followed=last_group, pinned=run(SMALL))]
    check([draw(result, view) for draw in VIEWS.values() for view in views])


def test_folded_groups_and_the_papers_charts_keep_to_it():
    many_groups = run(SMALL.changed(methods=LANDING.methods))
    check([VIEWS["Overview"](many_groups, View())])
    check([evidence_grid(reproduce(8, Request(), Context()))])


def test_a_key_or_a_word_outside_the_subset_is_found():
    trace = {"mode": "lines+markers", "line": {"shape": "spline"}}
    found = outside({"data": [trace]}, "Figure")
    assert "Line.shape" in found and len(found) == 2
