"""The scripts and styles that run in the browser. This module must stay quick to import."""

import base64
import re
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import find_spec
from pathlib import Path

from mvp_explorer.views.common.colors import OVER, UNDER

BROWSER = Path(__file__).resolve().parents[1] / "browser"
# Those of Explore and Learn. The general ones come first, so that a page's own rules win.
LIVE_STYLES = ("headings", "grid", "plain", "controls", "drawing", "spots", "learn", "how")
TALK_STYLES = (
    "talk/deck",
    "talk/marks",
    "talk/examples",
    "talk/groups",
    "talk/by_width",
    "talk/stretches",
    "talk/price",
    "talk/numbers",
    "talk/narrow",
)

_IMPORT = re.compile(r'^import \{([\w\s,]+)\} from "(\.[\w./]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)


@cache
def stylesheet(*names: str) -> str:
    """The named files of browser/css, in this order."""
    files = [BROWSER / "css" / f"{name}.css" for name in names]
    colors = f".mvp {{ --under: {UNDER}; --over: {OVER}; }}"
    return "\n".join([colors, *(file.read_text(encoding="utf-8") for file in files)])


@cache
def bundle(entry: str) -> str:
    """One ES module that does the work of `entry` and of all that it imports.

    A saved file cannot fetch modules, and the app would wait for each in turn. Every module keeps
    its own scope. They may use `import { a, b } from "./x.js"`, and `export` before a declaration.
    """
    imports: dict[Path, list[Path]] = {}
    unread = [BROWSER / entry]
    while unread:
        module = unread.pop()
        code = module.read_text(encoding="utf-8")
        imports[module] = [_resolved(module, found) for found in _IMPORT.finditer(code)]
        unread += [other for other in imports[module] if other not in imports]
    *others, last = TopologicalSorter(imports).static_order()
    return "\n".join([*map(_in_own_scope, others), _with_local_imports(last)])


def _resolved(module: Path, statement: re.Match[str]) -> Path:
    return (module.parent / statement[2]).resolve()


def _variable(module: Path) -> str:
    return "_".join(["module", *module.relative_to(BROWSER).with_suffix("").parts])


def _with_local_imports(module: Path) -> str:
    return _IMPORT.sub(
        lambda found: f"const {{{found[1]}}} = {_variable(_resolved(module, found))};",
        module.read_text(encoding="utf-8"),
    )


def _in_own_scope(module: Path) -> str:
    code = _with_local_imports(module)
    exported = ", ".join(found[2] for found in _EXPORT.finditer(code))
    body = _EXPORT.sub(r"\1", code)
    return f"const {_variable(module)} = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();"


def plotly_script() -> Path:
    """The copy in the installed package, found without importing it."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return Path(spec.origin).with_name("package_data") / "plotly.min.js"


def font_face() -> str:
    """The app's own typeface, from Streamlit's files, so that lines break as they do there."""
    spec = find_spec("streamlit")
    folder = Path(spec.origin).with_name("static") if spec and spec.origin else None
    file = next(folder.glob("static/media/SourceSans*Upright*.woff2"), None) if folder else None
    if file is None:
        return ""
    address = f"data:font/woff2;base64,{base64.b64encode(file.read_bytes()).decode()}"
    return (
        f'@font-face {{ font-family: "Source Sans"; font-weight: 200 900; src: url({address}); }}'
    )
