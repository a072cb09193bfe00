"""Each method's promise and its price, in three figures."""

from typing import Any

import numpy as np

from mvp_core._support.wording import shortened
from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Panel
from mvp_explorer.views.common.markup import Html, tag
from mvp_explorer.views.common.style import chart_name
from mvp_explorer.views.export.tables import about_widths

_SHARED_LUCK = 0.8  # of their number: what the rounds are worth as independent ones
_SETTING_WORDS = {"None": "automatic", "True": "on", "False": "off"}


def scoreboard(result: Result, pinned: Result | None = None, **placement: Any) -> Panel:
    now = {method: _figures(result, method) for method in result.runs}
    then = {method: _figures(pinned, method) for method in pinned.runs} if pinned else {}
    rows = []
    for method in now | then:
        name = markup.method_name(method, name=chart_name(method, result))
        rows.append([name, *now.get(method, ["–", "–", "–"])])
        if method in then and then[method] != now.get(method):
            rows.append([tag("span", "○ pinned", kind="pinned"), *then[method]])
    grouped = np.count_nonzero(result.group_sizes) > 1
    header = [
        "",
        "Lowest group" if grouped else "Covered",
        "Lowest stretch",
        tag("span", "Mean width", title=about_widths(result)),
    ]
    note = _key(result)
    if pinned:
        note += f" Pinned: {_differences(pinned.settings, result.settings)}."
    return Panel(id="scoreboard", html=markup.table(header, rows, "scores"), note=note, **placement)


def _key(result: Result) -> str:
    rounds = result.setup.rounds
    stretch = f"A stretch is {min(STRETCH, rounds)} {result.setup.stream.noun} in a row"
    if result.effective_sizes[0] < _SHARED_LUCK * rounds:
        stretch += ", and one bad day can hit many"
    unit = shortened(result.setup.stream.unit, 40)
    return f"Red: clearly too few covered. {stretch}. Widths are in {unit}."


def _figures(result: Result, method: str) -> list[Html]:
    verdict = result.verdicts[method]
    lowest = verdict.lowest_group
    name = shortened(result.setup.groups[lowest].name, 60)
    width: list[object] = [amount(verdict.width)]
    if unbounded_worth_showing(verdict.unbounded_share):
        width.append(tag("small", f"{percent(verdict.unbounded_share)} unbounded"))
    return [
        _coverage(verdict.coverage[lowest], bool(verdict.short.any()), name),
        _coverage(verdict.lowest_stretch, verdict.stretch_is_short),
        markup.joined(width),
    ]


def _coverage(share: float, short: bool, where: str = "") -> Html:
    about = [where] if where else []
    if short:
        about.append("lower than chance explains")
    return tag("span", percent(share, 1), kind="bad" if short else "figure", title=": ".join(about))


def _differences(earlier: Settings, later: Settings) -> str:
    """How the earlier settings differ from the later ones."""
    others = {"data": f"other data ({earlier.data.title})", "groups": "other groups"}
    parts = []
    for name, value in earlier:
        if value != getattr(later, name) and name not in ("methods", "presenter"):
            words = _SETTING_WORDS.get(str(value), value)
            parts.append(others.get(name) or f"{Settings.model_fields[name].title} = {words}")
    return ", ".join(parts) or "the same settings"
