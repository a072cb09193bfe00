"""Where the files are that a checkout keeps beside this package, and a wheel inside it."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = not (_PACKAGE / "_app").is_dir()
APP_FOLDER = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "_app"  # has app.py and pages/
