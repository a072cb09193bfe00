"""The scenes with their controls: the same markup in the app and in the exported file."""

from collections.abc import Callable
from typing import Any

from mvp_explorer.lessons.talk import pictures
from mvp_explorer.lessons.talk.pictures import Scene, Talk
from mvp_explorer.views.common.assets import TALK_STYLES, bundle, stylesheet
from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import Html, box, classes, joined, tag
from mvp_explorer.views.export.standalone import html_file
from mvp_explorer.views.present import html_bars, html_cases
from mvp_explorer.views.present.palette import color_of

_DRAWERS: dict[type, Callable[[Any], Html]] = {
    pictures.Bars: html_bars.bars,
    pictures.Columns: html_bars.columns,
    pictures.Stops: html_bars.stops,
    pictures.Decision: html_bars.decision,
    pictures.Ranges: html_cases.ranges,
    pictures.Shortlists: html_cases.shortlists,
    pictures.Hundred: html_cases.hundred,
    pictures.Lines: html_cases.lines,
}


def deck(talk: Talk) -> Html:
    sections = (_section(talk, scene) for scene in talk.scenes)
    notes = {"aria-keyshortcuts": "n", "aria-pressed": "false"}
    repeats = {"data-repeats": "true"}
    controls = tag(
        "nav",
        _command("notes", "Notes", title="Presenter’s notes (N)", **notes),
        _command("screen", "Full screen", title="Full screen (F)", **{"aria-keyshortcuts": "f"}),
        _command("back", "← Back", **repeats),
        _command("next", "Next →", **repeats),
    )
    return box("talk", *sections, controls)


def talk_grid(talk: Talk) -> Grid:
    return Grid([Panel(id="talk", html=deck(talk))], style="presenting")


def talk_file(talk: Talk) -> str:
    return html_file(
        talk.title,
        stylesheet(*TALK_STYLES, "saved/talk"),
        deck(talk),
        bundle("saved_talk.js"),
        kind="mvp",
    )


def _command(name: str, text: str, **attributes: str) -> Html:
    """A button that the browser obeys by itself."""
    return tag("button", text, **{"data-command": name}, **attributes)


def _section(talk: Talk, scene: Scene) -> Html:
    picture = scene.picture
    title, caption = scene.title, scene.caption
    if isinstance(picture, pictures.Stops):
        title = joined(html_bars.at_stop(picture, s.promise, s.title) for s in picture.stops)
        caption = joined(html_bars.at_stop(picture, s.promise, s.caption) for s in picture.stops)
    counter = tag("span", talk.place_of(scene), kind="counter")
    slide = box(
        classes("slide", opening=picture is None),
        tag("h2", title),
        box("caption", caption),
        box("picture", _DRAWERS[type(picture)](picture) if picture else ""),
        tag("footer", tag("span", talk.source), counter),
        _color=color_of(scene.color),
    )
    parts = box("frame", slide), tag("aside", scene.notes)
    kind = classes(current=scene is talk.scenes[0])
    return tag("section", *parts, kind=kind, **{"data-scene": scene.name})
