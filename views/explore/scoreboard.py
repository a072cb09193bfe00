"""Each method's promise and its price, in three figures."""

from typing import Any

from experiments.formats import amount, percent
from experiments.run import Result
from views.common import markup, style
from views.common.blocks import Panel
from views.common.markup import Html, tag
from views.explore.charts.over_time import UNBOUNDED_SHOWN
from views.explore.headline import differences
from views.explore.verdicts import STRETCH, Verdict, verdicts

_SHARED_LUCK = 0.8  # of their number: what the rounds are worth as independent ones


def scoreboard(
    result: Result,
    pinned: Result | None = None,
    judged: dict[str, Verdict] | None = None,
    **placement: Any,
) -> Panel:
    now = {m: _figures(result, m, own) for m, own in (judged or verdicts(result)).items()}
    then = {m: _figures(pinned, m, own) for m, own in verdicts(pinned).items()} if pinned else {}
    rows = []
    for method in {**now, **then}:
        rows.append([markup.method_name(method, short=True), *now.get(method, "–––")])
        if method in then and then[method] != now.get(method):
            rows.append([tag("span", "○ pinned", kind="pinned"), *then[method]])
    grouped = sum(result.group_sizes > 0) > 1
    header = [
        "",
        "Lowest group" if grouped else "Covered",
        "Lowest stretch",
        tag("span", "Mean width", title=f"Of the bounded sets ({result.setup.stream.unit})"),
    ]
    note = _key(result)
    if pinned:
        note += f" Pinned: {differences(pinned.settings, result.settings)}."
    return Panel(id="scoreboard", html=markup.table(header, rows, "scores"), note=note, **placement)


def _key(result: Result) -> str:
    rounds = result.setup.rounds
    stretch = f"A stretch is {min(STRETCH, rounds)} {result.setup.stream.noun} in a row"
    if result.effective_sizes()[0] < _SHARED_LUCK * rounds:
        stretch += ", and one bad day can hit many"
    return f"Red: lower than chance explains. {stretch}."


def _figures(result: Result, method: str, verdict: Verdict) -> list[object]:
    summary = result.summaries[method]
    lowest = verdict.lowest
    name = style.shortened(result.setup.groups[lowest].name, 60)
    vague = summary.unbounded_share >= UNBOUNDED_SHOWN
    unbounded = tag("small", f"{percent(summary.unbounded_share)} unbounded")
    return [
        _coverage(verdict.coverage[lowest], bool(verdict.short.any()), name),
        _coverage(verdict.stretch, verdict.stretch_short),
        markup.joined([amount(summary.mean_width), unbounded if vague else ""]),
    ]


def _coverage(share: float, short: bool, where: str = "") -> Html:
    """Marked only where too few are covered, by more than chance explains."""
    about = ": ".join(filter(None, [where, "lower than chance explains" * bool(short)]))
    return tag("span", percent(share, 1), kind="bad" if short else "figure", title=about)
