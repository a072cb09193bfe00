"""The `mvp-explorer` command. Installed, the app lives inside this package, off the import path."""

import sys
from importlib import import_module
from pathlib import Path


def app_folder() -> Path:
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def main() -> int:
    sys.path.insert(0, str(app_folder()))
    return import_module("commands.cli").program()
