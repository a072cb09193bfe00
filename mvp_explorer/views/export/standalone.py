"""One HTML file that needs no network."""

from mvp_explorer.views.common.assets import font_face
from mvp_explorer.views.common.markup import Html, tag


def html_file(title: str, style: str, body: Html, script: str, kind: str, library: str = "") -> str:
    """`style`, `script` and `library` are trusted code, and must hold no user's text."""
    scripts = f'<script>{library}</script>\n<script type="module">{script}</script>'
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
{tag("title", title)}
<style>{font_face()}{style}</style></head>
{tag("body", body, Html(scripts), kind=kind)}</html>
"""
