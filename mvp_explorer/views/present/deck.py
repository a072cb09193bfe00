"""The scenes with their controls: the same markup in the app and in the exported file."""

from mvp_core._support.wording import shortened
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.common.assets import TALK_STYLES, bundle, stylesheet
from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import Html, box, classes, tag
from mvp_explorer.views.common.style import method_style
from mvp_explorer.views.export.standalone import html_file
from mvp_explorer.views.present.scenes import Scene, scenes


def deck(story: Story) -> Html:
    stream = story.result.setup.stream
    source = f"{shortened(stream.title, 70)} · {story.result.setup.rounds:,} {story.words.cases}"
    if stream.stand_in:
        source += " · stand-in data"
    chosen = scenes(story)
    sections = (
        _section(scene, source, f"{place} / {len(chosen)}", current=place == 1)
        for place, scene in enumerate(chosen, 1)
    )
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


def talk_grid(story: Story) -> Grid:
    return Grid([Panel(id="talk", html=deck(story))], style="presenting")


def talk_file(story: Story) -> str:
    return html_file(
        f"Can we keep our promise? {story.result.setup.stream.title}",
        stylesheet(*TALK_STYLES, "saved/talk"),
        deck(story),
        bundle("saved_talk.js"),
        kind="mvp",
    )


def _command(name: str, text: str, **attributes: str) -> Html:
    """A button that the browser obeys by itself."""
    return tag("button", text, **{"data-command": name}, **attributes)


def _section(scene: Scene, source: str, place: str, current: bool) -> Html:
    slide = box(
        "slide",
        tag("h2", scene.title),
        box("caption", scene.caption),
        box("picture", scene.picture),
        tag("footer", tag("span", source), tag("span", place, kind="counter")),
        _color=method_style(scene.method).color,
    )
    parts = box("frame", slide), tag("aside", scene.notes)
    return tag("section", *parts, kind=classes(current=current), **{"data-scene": scene.name})
