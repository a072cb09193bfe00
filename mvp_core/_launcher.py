"""The `mvp-explorer` command. Installed, the app lives inside this package, off the import path."""

import sys
from importlib import import_module
from pathlib import Path


def main() -> int:
    package = Path(__file__).resolve().parent
    installed = package / "_app"
    sys.path.insert(0, str(installed if installed.is_dir() else package.parent))
    return import_module("commands.cli").program()
