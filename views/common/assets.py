"""The scripts and styles that run in the browser."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def browser_code(*names: str) -> str:
    folder = Path(__file__).parents[1] / "browser"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def board_script() -> str:
    """All that `new Board(element).show(board)` needs, beside Plotly."""
    return browser_code(
        "patch.js", "labels.js", "quick.js", "pointer.js", "download.js", "chart.js", "board.js"
    )


def plotly_script() -> Path:
    """The copy in the installed package, found without importing it."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return Path(spec.origin).with_name("package_data") / "plotly.min.js"
