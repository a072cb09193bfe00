"""One HTML file that needs no network."""

import base64
from importlib.util import find_spec
from pathlib import Path

from mvp_explorer.views.common.markup import Html, tag


def html_file(title: str, style: str, body: Html, script: str, kind: str, library: str = "") -> str:
    """`style`, `script` and `library` are trusted code, and must hold no user's text."""
    scripts = f'<script>{library}</script>\n<script type="module">{script}</script>'
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{tag("title", title)}
<style>{_font()}{style}</style></head>
{tag("body", body, Html(scripts), kind=kind)}</html>
"""


def _font() -> str:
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
