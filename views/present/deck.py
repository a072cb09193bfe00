"""The scenes with their controls: the same markup in the app and in the exported file."""

from lessons.talk.story import Story
from mvp_core.wording import shortened
from views.common.assets import browser_code
from views.common.markup import Html, tag
from views.common.sheet import box, button
from views.common.style import OVER, UNDER, look
from views.export.standalone import html_file
from views.present.scenes import Scene, scenes

_FILE_STYLE = """
body { margin: 0; font-family: "Source Sans", system-ui, sans-serif; }
html { font-size: clamp(15px, 1.1vw, 30px); }
.talk { height: 100dvh; padding: 0 1em 0.5em; }
@media screen and (prefers-color-scheme: dark) {
  body { --st-background-color: #11161d; --st-text-color: #e8ecf1; }
}
@page { size: 320mm 180mm; margin: 0; }
@media print { .talk { height: auto; padding: 0; } }
"""


def deck(story: Story) -> Html:
    told = scenes(story)
    stream = story.result.setup.stream
    source = f"{shortened(stream.title, 70)} · {story.result.setup.rounds:,} {story.words.cases}"
    source += " · stand-in data" * stream.stand_in
    sections = (
        _section(scene, source, f"{place} / {len(told)}", current=place == 1)
        for place, scene in enumerate(told, 1)
    )
    controls = tag(
        "nav",
        button("notes", "Notes", on=False, key="n", hint="Presenter’s notes (N)"),
        button("screen", "Full screen", key="f", hint="Full screen (F)"),
        button("back", "← Back"),
        button("next", "Next →"),
    )
    return box("talk", *sections, controls, _under=UNDER, _over=OVER)


def talk_file(story: Story) -> str:
    return html_file(
        f"Can we keep our promise? {story.result.setup.stream.title}",
        browser_code("talk.css", "talk-pictures.css") + _FILE_STYLE,
        deck(story),
        browser_code("talk.js") + 'new Deck(document.querySelector(".talk")).followAddress();',
    )


def _section(scene: Scene, source: str, place: str, current: bool) -> Html:
    slide = box(
        "slide",
        tag("h2", scene.title),
        box("caption", scene.caption),
        box("picture", scene.picture),
        tag("footer", tag("span", source), tag("span", place, kind="counter")),
        _color=look(scene.method).color,
    )
    parts = box("frame", slide), tag("aside", scene.notes)
    return tag("section", *parts, kind="current" * current, **{"data-scene": scene.name})
