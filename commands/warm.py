"""Compile the kernels and compute the Paper and Compare pages now, so that a visit is quick."""

import argparse

from datasets.builtin.flights import Flights
from datasets.builtin.mortgages import Mortgages
from datasets.builtin.synthetic import Regression
from datasets.source import Context
from datasets.upload import example
from datasets.upload.source import Upload
from experiments.compare import SEEDS, compared
from experiments.paper.overview import all_quickly
from experiments.run import run
from experiments.settings import Settings
from mvp_core.registry import METHODS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def execute(options: argparse.Namespace) -> None:
    from views.explore.page import VIEWS, View

    context = Context()
    upload = Upload(files=(context.add_file(example.NAME, example.sample_file()),))
    for data in (Regression(length=200), Flights(), Mortgages(), upload):
        result = run(Settings(data=data, methods=tuple(METHODS)), context)
        for grid in VIEWS.values():
            grid(result, View())
    for entry in METHODS.values():
        method = entry.build({})
        method.update(0.5, method.predict())
    print("The kernels are compiled.", flush=True)
    *_, experiments = all_quickly(context)
    *_, data_sets = compared(SEEDS[0], context)
    print(
        f"{len(experiments)} experiments and the comparison on {len(data_sets)} data sets are "
        "computed."
    )
