"""One HTML file that needs no network."""

from views.markup import Html, tag


def html_file(title: str, style: str, body: Html, *scripts: str, kind: str = "") -> str:
    """`style` and `scripts` are our own code. Data in a script must come through `to_json`."""
    code = "".join(f"\n<script>{script}</script>" for script in scripts)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{tag("title", title)}
<style>{style}</style></head>
{tag("body", body, Html(code), kind=kind)}</html>
"""
