"""Run the methods on your own data, or on a built-in data set."""

import argparse
from pathlib import Path

import pandas as pd

from mvp_core._support.files import write_files
from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.flags import add_flags, settings_from
from mvp_explorer.commands.outputs import check_outputs
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.experiments.run import Result, run
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.explore.notes import caveats
from mvp_explorer.views.explore.search_notes import search_line, warnings
from mvp_explorer.views.export import tables
from mvp_explorer.views.export.summary import strict_json, summary_json

_MOST_FORECASTS = 50
_ABOUT_SPOTS = (
    "Weak spots, each measured on the rounds that did not choose it. If a column was not known "
    "beforehand, leave it out (--ignore COL)."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="every round as .csv, or a report as .html"
    )
    parser.add_argument("--groups-out", type=Path, metavar="FILE", help="the groups as .csv")
    parser.add_argument(
        "--forecasts-out", type=Path, metavar="FILE", help="the rows with no outcome yet, as .csv"
    )


def execute(options: argparse.Namespace) -> None:
    check_outputs(options, out=(".csv", ".html"), groups_out=(".csv",), forecasts_out=(".csv",))
    context = new_context()
    result = run(settings_from(options, context), context)
    files = {}
    if options.out and options.out.suffix.lower() == ".html":
        from mvp_explorer.views.export.report import report

        files[options.out] = report(result).encode()
    elif options.out:
        files[options.out] = tables.to_csv(tables.round_table(result))
    if options.groups_out:
        files[options.groups_out] = tables.to_csv(tables.group_table(result))
    if options.forecasts_out:
        files[options.forecasts_out] = tables.to_csv(tables.forecast_table(result))
    write_files(files)
    if options.json:
        print(strict_json(summary_json(result)))
        return
    setup = result.setup
    stream = result.setup.stream
    spots = tables.readable_spots(result)
    show(
        *warnings(result),
        headline_of(result),
        search_line(result, finding(result)),
        f"{setup.rounds:,} rounds scored after a warm-up of {setup.warm_up:,}. "
        f"{tables.about_widths(result)} {setup.timing.text}",
        "\n".join([*stream.plain_notes, *filter(None, [learned_line(setup)]), *caveats(result)]),
        tables.scoreboard(result),
        tables.readable_groups(result) if len(setup.groups) > 1 else "",
        *([_ABOUT_SPOTS, spots] if len(spots) else []),
        *(_forecasts(result) if stream.pending else []),
    )


def _forecasts(result: Result) -> list[str | pd.DataFrame]:
    shown, cut = tables.readable_forecasts(result, _MOST_FORECASTS)
    return ["Forecasts:", shown, cut and f"{cut} --forecasts-out FILE.csv writes them all."]
