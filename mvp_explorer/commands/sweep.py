"""Sweep parameters over seeds, on your data or on a built-in data set."""

import argparse
from pathlib import Path
from typing import Any

from mvp_core._support.files import write_files
from mvp_core.errors import InputError
from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.flags import add_flags, settings_from
from mvp_explorer.commands.interrupts import silence_workers
from mvp_explorer.commands.outputs import check_outputs
from mvp_explorer.experiments.bands import exported_units, with_band_widths
from mvp_explorer.experiments.figures import METRICS, faults_in, quartiles
from mvp_explorer.experiments.learned import UNDER_EVERY_METHOD
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import timing_of, with_chosen_scale
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.sweep_knobs import grid_of
from mvp_explorer.views.export import tables
from mvp_explorer.views.export.summary import strict_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME[=V1,V2,…]",
        help="repeatable; a number of a method or of the data set, warm_up, length or groups; "
        "without values, ten over its range",
    )
    parser.add_argument("--seeds", type=int, default=10, metavar="K", help="default: 10")
    parser.add_argument("--redraw", action="store_true", help="seeds redraw the data too")
    parser.add_argument("--jobs", type=int, default=-1, metavar="J", help="default: every core")
    parser.add_argument("--json", action="store_true", help="print every run as JSON")
    parser.add_argument("--out", type=Path, metavar="FILE", help="every run as .csv")
    add_flags(parser)


def execute(options: argparse.Namespace) -> None:
    check_outputs(options, out=(".csv",))
    context = new_context()
    settings = settings_from(options, context, None if options.file else Settings())
    stream = load_stream(settings.data, context)
    typed = {}
    for name, _, listed in (given.partition("=") for given in options.vary):
        values = [_number(text) for text in listed.split(",")] if listed else None
        typed[name.replace("-", "_")] = values
    grid = grid_of(typed, settings, stream)
    sweep = Sweep(settings, grid, options.seeds, options.redraw)
    sweep.check(stream)
    if options.plugin:
        silence_workers()
    table = sweep.table(context, options.jobs)
    faults = faults_in(table)
    if table.empty:
        raise InputError(" ".join(faults))
    table = table.drop(columns="microseconds_per_round").rename(
        columns=dict(zip(grid, typed, strict=True))
    )
    units = exported_units(stream)
    if options.out:
        write_files({options.out: tables.to_csv(table.assign(**units))})
    timing = (
        "Each run has the horizon shown." if "horizon" in grid else timing_of(settings, stream).text
    )
    if options.json:
        about = {"redraws_data": sweep.redraws, "timing": timing, "warnings": faults, **units}
        print(strict_json(about | {"runs": table.to_dict("records")}))
        return
    table = with_band_widths(table)
    by = ["method", *typed]
    medians = quartiles(table, by, "coverage")[[]].assign(
        **{metric: quartiles(table, by, metric)["median"] for metric in METRICS}
    )
    varied = "redraw the data and MVP’s coin" if sweep.redraws else "change only MVP’s coin"
    learned = with_chosen_scale(stream, settings.data).error_scale == "learned"
    show(
        *faults,
        UNDER_EVERY_METHOD if learned else "",
        f"Medians over {sweep.seeds} seeds, which {varied}. Widths are in {stream.unit}. {timing}",
        medians.sort_index().round(4).reset_index(),
    )


def _number(text: str) -> Any:
    try:
        value = float(text)
    except ValueError:
        raise InputError(f"--vary: “{text}” is not a number.") from None
    return int(value) if value.is_integer() else value
