"""Compile the kernels and compute the Paper and Compare pages now, so that a visit is quick."""

import argparse

from mvp_core.engine.method_spec import MethodSpec
from mvp_core.methods.registry import METHODS
from mvp_explorer.data.registry import data_set
from mvp_explorer.data.source import Context
from mvp_explorer.data.upload import example
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.compare import SEEDS, compared
from mvp_explorer.experiments.paper.overview import all_quickly
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def execute(options: argparse.Namespace) -> None:
    from mvp_explorer.views.explore.page import VIEWS, View

    context = Context()
    upload = Upload(files=(context.add_file(example.NAME, example.sample_file()),))
    for data in (
        data_set("regression", length=200),
        data_set("flights"),
        data_set("mortgages"),
        upload,
    ):
        result = run(Settings(data=data, methods=tuple(METHODS)), context)
        for grid in VIEWS.values():
            grid(result, View())
    for name in METHODS:
        method = MethodSpec(name, {}).build(n_groups=1)
        method.update(0.5, method.predict())
    print("The kernels are compiled.", flush=True)
    *_, experiments = all_quickly(context)
    *_, data_sets = compared(SEEDS[0], context)
    print(
        f"{len(experiments)} experiments and the comparison on {len(data_sets)} data sets are "
        "computed."
    )
