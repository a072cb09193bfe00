"""Actuals with a lower and an upper prediction, which CQR widens or narrows."""

from dataclasses import replace

from mvp_core._support.arrays import Floats
from mvp_core.errors import InputError
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.reader.messages import listed_rows
from mvp_explorer.data.source import Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.layouts.scored import interval_features, interval_stream
from mvp_explorer.data.upload.rows import Rows


def load(rows: Rows, context: Context) -> Stream:
    outcome, *ends = (rows.numbers(role) for role in ("actual", "lower", "upper"))
    rows.settle(outcome, ends)
    sets = Intervals(rows.outcomes(outcome), rows.values(ends[0]), rows.values(ends[1]))
    rows.notes += crossed_note(rows, sets.lower, sets.upper)
    features = interval_features(rows, outcome.name, sets)
    stream = interval_stream(rows, sets, features, outcome.name, "The score is CQR.")
    return replace(stream, given=replace(sets, side=rows.options.side))


def crossed_note(rows: Rows, lower: Floats, upper: Floats) -> list[str]:
    crossed = lower > upper
    if not crossed.any():
        return []
    above = f"“{rows.roles.lower}” is above “{rows.roles.upper}”"
    if crossed.mean() > 0.5:
        raise InputError(
            f"{above} in most rows, such as row {rows.order[crossed.argmax()]:,}. Swap the lower "
            "and upper columns."
        )
    where = f"{crossed.sum():,} of the rows ({listed_rows(rows.order[crossed])})"
    return [f"{above} in {where}. Crossed bounds give an empty set."]
