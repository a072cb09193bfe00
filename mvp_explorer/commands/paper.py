"""Recompute one of the paper's nine experiments."""

import argparse
from pathlib import Path

import pandas as pd

from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.interrupts import silence_workers
from mvp_explorer.data.reader.limits import add_file
from mvp_explorer.experiments.bands import with_band_widths
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS, Request
from mvp_explorer.experiments.paper.reproduce import reproduce
from mvp_explorer.views.export.summary import strict_json
from mvp_explorer.views.export.tables import about_widths

_DATA_SUFFIXES = (".csv", ".dat", ".npy", ".npz", ".parquet")
_SHOWN = ["coverage", "worst_group_error", "mean_width", "median_width", "unbounded_share"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("number", type=int, choices=EXPERIMENTS, metavar="N", help="1 to 9")
    parser.add_argument("--full", action="store_true", help="the paper's protocol and trials")
    parser.add_argument("--trials", type=int, metavar="K")
    parser.add_argument("--jobs", type=int, default=-1, metavar="J", help="default: every core")
    data = parser.add_mutually_exclusive_group()
    data.add_argument(
        "--file", type=Path, action="append", metavar="PATH", help="a file or a folder; repeatable"
    )
    data.add_argument("--download", action="store_true", help="fetch the paper's own data")
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")


def execute(options: argparse.Namespace) -> None:
    if options.full:
        silence_workers()
    context = new_context(options.download)
    paths = dict.fromkeys(path for given in options.file or [] for path in _files(given))
    files = tuple(add_file(context, path) for path in paths)
    origin = "file" if options.file else "download" if options.download else "stand-in"
    request = Request(options.full, origin, files)
    found = reproduce(options.number, request, context, options.trials, options.jobs)
    if options.json:
        print(strict_json(found.as_json()))
        return
    experiment = found.experiment
    our_checks = found.check_table(ours=True)
    figures = []
    for name, run in found.variants.items():
        table = with_band_widths(pd.DataFrame(run.figures()).T)[_SHOWN].round(4)
        figures += [name, table.rename_axis("method").reset_index()]
    show(
        f"Experiment {found.number}: {experiment.title}\n{experiment.claim}",
        f"Verdict: {found.verdict}. Trials: {len(found.main.trials)}. {found.data}",
        found.check_table(),
        our_checks if len(our_checks) else "",
        *figures,
        about_widths(found.main.first),
        experiment.remark,
    )


def _files(path: Path) -> list[Path]:
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.suffix in _DATA_SUFFIXES)
    labels = path.with_name("labels.npy")
    paired = path.suffix == ".npy" and path != labels and labels.exists()
    return [path, labels] if paired else [path]
