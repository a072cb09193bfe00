"""Run the methods on your own data."""

import argparse
from pathlib import Path

from commands.console import check_output, new_context, show
from commands.flags import add_flags, settings_from
from experiments.run import run
from views import findings, tables
from views.caveats import caveats


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="every round as .csv, or a report as .html"
    )
    parser.add_argument("--groups-out", type=Path, metavar="FILE", help="the groups as .csv")


def execute(options: argparse.Namespace) -> None:
    check_output(options.out, (".csv", ".html"), [options.file])
    check_output(options.groups_out, (".csv",), [options.file])
    context = new_context()
    result = run(settings_from(options, context), context)
    if options.out and options.out.suffix.lower() == ".html":
        from views.report import report

        options.out.write_text(report(result), encoding="utf-8")
    elif options.out:
        options.out.write_bytes(tables.to_csv(tables.round_table(result)))
    if options.groups_out:
        options.groups_out.write_bytes(tables.to_csv(tables.group_table(result)))
    if options.json:
        print(tables.strict_json(tables.summary_json(result)))
        return
    setup, stream = result.setup, result.setup.stream
    show(
        findings.headline(result),
        f"{setup.rounds:,} rounds scored after a warm-up of {setup.problem.warm_up:,}. "
        f"Widths are in {stream.unit}.",
        tables.scoreboard(result),
        tables.readable_groups(result) if len(setup.groups) > 1 else "",
        *(["Forecasts:", tables.forecast_table(result).head(50)] if stream.pending else []),
        "\n".join([*stream.notes, *caveats(result)]),
    )
