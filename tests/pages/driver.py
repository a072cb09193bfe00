"""Starts a real server and drives it in Chromium. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings

ROOT = Path(__file__).parents[2]
DASHBOARD = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"))
_QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
# Streamlit's page looks idle while a file is on its way, and until the server answers a click.
_WATCH_REQUESTS = """if (!window.unanswered) {
  window.unanswered = new Set();
  for (const kind of [WebSocket, XMLHttpRequest]) {
    const send = kind.prototype.send;
    kind.prototype.send = function (...parts) {
      if (kind === XMLHttpRequest || this.url.includes("_stcore/stream")) {
        unanswered.add(this);
        for (const answer of ["message", "close", "loadend"]) {
          this.addEventListener(answer, () => unanswered.delete(this), { once: true });
        }
      }
      return send.apply(this, parts);
    };
  }
}"""


def chromium_path() -> str | None:
    names = (os.environ.get("MVP_BROWSER", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)


@dataclass
class Server:
    url: str
    pid: int
    log: Path


@contextmanager
def serving(
    command: Sequence[str] = DASHBOARD,
    folder: Path = ROOT,
    flags: Sequence[str] = ("--server.headless", "true", "--server.port"),
) -> Iterator[Server]:
    """A free port's number follows the `flags`."""
    with socket.socket() as probe:
        probe.bind(("localhost", 0))
        port = probe.getsockname()[1]
    arguments = [*command, *flags, str(port)]
    with tempfile.TemporaryDirectory() as scratch, (Path(scratch) / "log").open("w") as log:
        process = subprocess.Popen(arguments, cwd=folder, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 120
            while not _answers(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start: {Path(log.name).read_text()}")
                time.sleep(0.02)
            yield Server(f"http://localhost:{port}", process.pid, Path(log.name))
        finally:
            process.kill()
            process.wait()


def _answers(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("localhost", port)) == 0


class Visit:
    """A user's actions. Each waits until the server has answered it."""

    def __init__(self, page: Page) -> None:
        self.page = page
        page.add_init_script(_WATCH_REQUESTS)
        page.evaluate(f"() => {{ {_WATCH_REQUESTS} }}")
        self.headline = page.locator(".page-headline")
        self.alert = page.locator(".notice[role=alert]")

    def settle(self) -> None:
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
              const idle = document.querySelector("[data-test-script-state=notRunning]")
                && document.querySelector("[data-testid=stMain] [data-testid=stElementContainer]")
                && !document.querySelector("[data-testid=stProgress], [data-testid=stSkeleton]")
                && !document.querySelector("[data-awaiting-server]")
                && !window.unanswered.size;
              if (!idle) window.busyAt = performance.now();
              return performance.now() - window.busyAt > 400;
            }"""
        )

    def click(self, text: str) -> None:
        self.page.get_by_text(text, exact=True).locator("visible=true").first.click()
        self.settle()

    def double_click(self, target: Locator, counted: bool = True) -> None:
        """Slowly enough for the page to redraw in between. A finger's taps are not `counted`."""
        target.hover()
        for count in (1, 2 if counted else 1):
            self.page.mouse.down(click_count=count)
            self.page.mouse.up(click_count=count)
            self.page.wait_for_timeout(150)
        self.settle()

    def reload(self) -> None:
        self.page.reload()
        self.settle()

    def back(self) -> None:
        self.page.go_back()
        self.settle()

    def address(self, name: str) -> str:
        return parse_qs(urlsplit(self.page.url).query).get(name, [""])[0]

    @property
    def settings(self) -> Settings:
        """Those of the address."""
        return storage.from_token(self.address("s"))

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label, exact=True)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label: str, text: str) -> None:
        field = self.page.locator(f'input[aria-label="{label}"]:not([type=range])')
        field.fill(text)
        field.press("Enter")
        self.settle()

    def nudge(self, label: str, key: str = "ArrowRight") -> None:
        self.page.get_by_role("slider", name=label).press(key)
        self.settle()

    def dismiss(self) -> None:
        """Closes an open menu by a click beside it."""
        self.page.locator(".product").click()
        self.settle()

    def grab(self, label: str) -> None:
        """Presses the mouse on a knob's thumb, and keeps it down."""
        slider = self.page.get_by_role("slider", name=label)
        self.drag(label, slider.evaluate("slider => slider.value / slider.max"))
        self.page.mouse.down()

    def drag(self, label: str, share: float) -> None:
        box = self.page.get_by_role("slider", name=label).bounding_box()
        assert box
        thumb = box["height"] / 2
        x = box["x"] + thumb / 2 + share * (box["width"] - thumb)
        self.page.mouse.move(x, box["y"] + box["height"] - thumb / 2)

    def upload(self, name: str, content: bytes) -> None:
        file: Any = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator("input[type=file]").last.set_input_files(file)
        self.settle()

    def upload_file(self, path: Path) -> None:
        self.upload(path.name, path.read_bytes())

    def download(self, text: str) -> bytes:
        with self.page.expect_download() as started:
            self.page.get_by_text(text, exact=True).first.click()
        return started.value.path().read_bytes()

    def block(self, name: str) -> Locator:
        return self.page.locator(f'[data-block="{name}"]')

    def plotted(self, name: str, expression: str) -> Any:
        """Evaluates an expression on `plot`, the block's Plotly element."""
        return self.block(name).locator(".js-plotly-plot").evaluate(f"plot => {expression}")
