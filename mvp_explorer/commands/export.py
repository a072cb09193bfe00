"""Write Explore or Learn as one HTML file, whose knobs move with no server and no Python."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from mvp_core._support.files import is_stream, write_files
from mvp_core.errors import InputError
from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.flags import add_flags, settings_from
from mvp_explorer.commands.outputs import check_outputs
from mvp_explorer.data.source import Progress
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import landing
from mvp_explorer.views.explore.search_notes import warnings
from mvp_explorer.views.export.offline.explore import explore_file
from mvp_explorer.views.export.offline.learn import learn_file
from mvp_explorer.views.export.offline.stops import MOST_KNOBS, full_stops

_BAR = "{percentage:3.0f}% {bar} {desc}, {remaining} left"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="an .html file")
    parser.add_argument(
        "--knob",
        action="append",
        default=[],
        metavar="NAME",
        help=f"of a method or of the data, such as m or trait1.noise; up to {MOST_KNOBS} times",
    )
    parser.add_argument(
        "--page",
        choices=("explore", "learn"),
        default="explore",
        help="explore, on your data or else on the flights; or learn, which takes no other flag",
    )


def execute(options: argparse.Namespace) -> None:
    check_outputs(options, out=(".html",))
    notes = []
    if options.page == "learn":
        _refuse_flags_of_a_run(options)
        with _progress_bar() as progress:
            file = learn_file(progress)
    else:
        context = new_context()
        settings = settings_from(options, context, None if options.file else landing())
        stops = full_stops(settings, options.knob)
        result = run(settings, context)
        with _progress_bar() as progress:
            file = explore_file(result, stops, progress)
        # Notes on a file can quote its cells, so they are said here and kept out of the page.
        notes = [*warnings(result), *result.setup.stream.plain_notes]
        if settings.data.private:
            notes.append("The file names your columns and groups, and holds none of your rows.")
    write_files({options.out: file.html})
    if not is_stream(options.out):
        size = f"{len(file.html) / 1e6:.1f} MB"
        show("\n".join(notes), file.about, f"Written to {options.out} ({size}).")


def _refuse_flags_of_a_run(options: argparse.Namespace) -> None:
    parser = argparse.ArgumentParser()
    add_flags(parser)
    defaults = vars(parser.parse_args([]))
    if options.knob or any(getattr(options, name) != default for name, default in defaults.items()):
        raise InputError("Learn has data and methods of its own, so --page learn takes only --out.")


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """In a terminal. Elsewhere, progress is a line every few seconds."""
    with tqdm(total=1, bar_format=_BAR, leave=False, disable=None) as bar:

        def advance(share: float, text: str) -> None:
            bar.set_description_str(text, refresh=False)
            bar.update(share - bar.n)

        yield new_context().progress if bar.disable else advance
