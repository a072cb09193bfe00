"""Write the talk as one HTML file, about your own data or, with none, about flights."""

import argparse
from pathlib import Path

from mvp_core._support.files import is_stream, write_files
from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.flags import add_flags, settings_from
from mvp_explorer.commands.outputs import check_outputs
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk import claims
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.explore.notes import caveats
from mvp_explorer.views.present.deck import talk_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the talk as .html")


def execute(options: argparse.Namespace) -> None:
    check_outputs(options, out=(".html",))
    context = new_context()
    story = Story.about(settings_from(options, context, None if options.file else LANDING), context)
    write_files({options.out: talk_file(story).encode()})
    if is_stream(options.out):
        return
    # Notes on the file can quote its cells, so they are said here and kept out of the talk.
    notes = [*story.result.setup.stream.notes, *caveats(story.result)]
    if options.method:
        notes.append("The talk always compares the same methods, so --method has no effect.")
    show(
        f"{claims.decision(story)} {claims.reason(story)}",
        "\n".join(notes),
        f"The talk is in {options.out}. Open it in a browser.",
    )
