"""Compile the kernels now, so that the first page is quick."""

import argparse

from datasets.flights import Flights
from datasets.own import sample
from datasets.own.upload import Upload
from datasets.source import Context
from datasets.synthetic import Regression
from experiments.run import run
from experiments.settings import Settings
from mvp_core.registry import METHODS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def execute(options: argparse.Namespace) -> None:
    from views.explore import VIEWS, View

    context = Context()
    own = Upload(files=(context.add_file(sample.NAME, sample.sample_file()),))
    for data in (Regression(length=200), Flights(), own):
        result = run(Settings(data=data, methods=tuple(METHODS)), context)
        for board in VIEWS.values():
            board(result, View())
    for entry in METHODS.values():
        method = entry.build({})
        method.update(0.5, method.predict())
    print("The kernels are compiled.")
