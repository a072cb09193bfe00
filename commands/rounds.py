"""Serves `mvp_core.load_rounds`: writes a run's rounds to standard output, as Parquet."""

import sys
from pathlib import Path

from commands.console import add_file, new_context
from commands.failures import report_failure
from datasets.registry import SOURCES
from experiments import storage
from experiments.settings import Settings
from experiments.setup import prepare
from experiments.streams import load_stream
from mvp_core.errors import InputError
from views.export.script import script_table

_SHORTEST_LINK = 40
_NOT_FOR_FILES = (
    "load_rounds takes a built-in data set's name, or the s of a link, and not a file. Read your "
    "file with pandas and give it to Calibrator. Or open it in the dashboard, whose “As Python” "
    "writes the call load_rounds(LINK, FILE) for you."
)


def main(arguments: list[str]) -> None:
    source, *paths = arguments
    context = new_context()
    try:
        if Path(source).suffix or "/" in source or "\\" in source:
            raise InputError(_NOT_FOR_FILES)
        if source in SOURCES or len(source) < _SHORTEST_LINK:
            settings = Settings().with_data(Settings.checked({"data": {"kind": source}}).data)
        else:
            settings = storage.from_token(source)
        for path in paths:
            add_file(context, Path(path))
        table = script_table(prepare(settings, load_stream(settings.data, context)))
    except Exception as error:
        sys.exit(report_failure(error))
    sys.stdout.buffer.write(table.to_parquet())
