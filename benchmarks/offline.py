"""Explore and Learn as files: how long they take to make, their size, and their speed."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import Measurements, seconds
from tests.pages import driver

_EXPORT = (sys.executable, "-m", "mvp_explorer.commands.cli", "export")


def rows() -> Measurements:
    with tempfile.TemporaryDirectory() as folder, driver.chromium() as browser:
        for name in ("explore", "learn"):
            file = Path(folder) / f"{name}.html"
            began = time.perf_counter()
            command = [*_EXPORT, "--page", name, "--out", str(file)]
            subprocess.run(command, check=True, capture_output=True)
            taken = time.perf_counter() - began
            yield f"`export --page {name}`", f"{taken:.0f} s for {file.stat().st_size / 1e6:.1f} MB"

            def open_it(file: Path = file) -> None:
                with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
                    page.goto(file.as_uri())
                    page.wait_for_selector(".fill[data-paints]")

            yield "Its first picture", f"{seconds(open_it)[0]:.1f} s"
