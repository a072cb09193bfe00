"""What is said of the search for weak spots, and of columns known too late. Plain text."""

from mvp_core._support.wording import WARNING, listed, shortened
from mvp_core.evaluation.weak.search import TOO_SHORT
from mvp_explorer.experiments.formats import GIVEN, exact_percent
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.weak_spots import WeakSpot, searcher_of, unnamed_spots
from mvp_explorer.views.explore.headline import Finding, covers, shortfall_in

NOT_YET = "Other groups are searched when the knob is let go."
_MOST_COLUMNS = 5


def search_line(result: Result, finding: Finding) -> str:
    """One quiet line to go with the headline."""
    if reason := _why_not_searched(result):
        return reason
    if finding.spot:
        return f"Found by a search of {_searched(result)}. {_confirmed(result, finding.spot)}"
    if spots := unnamed_spots(result):
        first = min(spots, key=lambda name: (name != GIVEN, name != result.lead_method))
        shortfall = shortfall_in(spots[first], result.target)
        return f"Also found by a search: {covers(first)} only {shortfall}."
    other = "other " if finding.group else ""
    return f"A search of {_searched(result)} confirms no {other}weak group."


def scope_line(result: Result) -> str:
    searched = f"Searched alone and in pairs: {_searched(result, most=12)}."
    return _why_not_searched(result) or searched


def _why_not_searched(result: Result) -> str:
    searcher = searcher_of(result.setup)
    if searcher.too_short:
        scored = f"After the warm-up, {result.setup.rounds:,} rows are scored."
        return f"This data is too short to search for other groups: {TOO_SHORT}. {scored}"
    if not searcher.columns:
        return "This data has no column by which to search for other groups."
    return ""


def _searched(result: Result, most: int = _MOST_COLUMNS) -> str:
    columns = [shortened(name, 30) for name in searcher_of(result.setup).columns]
    return listed(columns, most=most, rest="more columns")


def _confirmed(result: Result, spot: WeakSpot) -> str:
    noun = result.setup.stream.noun
    return f"The figure is from {spot.found.confirmed_on:,} {noun} that did not choose the group."


def hindsight_notes(result: Result) -> list[str]:
    found = [f"“{group.name}”" for group in result.setup.groups if group.found]
    if not found:
        return []
    return [
        f"Chosen in hindsight, by a search of this same data: {listed(found, most=5)}. Only new "
        "data can show that a weakness and its remedy last."
    ]


def warnings(result: Result) -> list[str]:
    """What changes the meaning of every figure, and so stands above the result."""
    stream = result.setup.stream
    protected = (group for group in result.setup.groups if group.protected)
    used = {*stream.fitted_on, *(c.column for group in protected for c in group.conditions)}
    said = [note for note in stream.notes if note.startswith(WARNING)]
    peeking = [
        f"{WARNING}“{name}” seems to be known only with the outcome, and these sets depend on "
        "it. If so, they could not have been had, and they look narrower than they would be."
        for name in stream.from_outcome
        if name in used
    ]
    faults = [f"{WARNING}{fault} It is left out." for fault in result.faults.values()]
    return [*faults, *said, *_other_level(result), *peeking]


def _other_level(result: Result) -> list[str]:
    if not (level := result.other_level):
        return []
    return [
        f"{WARNING}By their names, your own intervals promise {exact_percent(level)}, and they are "
        f"judged by that. The methods aim at {exact_percent(result.target)}, so widths and "
        "interval scores do not compare. For like with like, give the methods the same miss rate "
        f"(--delta {1 - level:.6g})."
    ]
