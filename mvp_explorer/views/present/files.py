"""What can be taken home from the talk, by the file's suffix."""

from collections.abc import Callable

from mvp_core.errors import InputError
from mvp_explorer.experiments.formats import GIVEN
from mvp_explorer.lessons.talk.pictures import Talk
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.export.script import as_python
from mvp_explorer.views.present.deck import talk_file


def _html(story: Story, talk: Talk) -> bytes:
    return talk_file(talk).encode()


def _powerpoint(story: Story, talk: Talk) -> bytes:
    from mvp_explorer.views.present.slides.deck import powerpoint

    return powerpoint(talk)


def _script(story: Story, talk: Talk) -> bytes:
    """The recommended method, with its groups and with or without the error model."""
    option = story.recommendation
    if option.name == GIVEN:
        raise InputError("The talk recommends your own intervals, so there is no method to write.")
    return as_python(option.settings.changed(methods=(option.run.name,))).encode()


FILES: dict[str, Callable[[Story, Talk], bytes]] = {
    ".html": _html,
    ".pptx": _powerpoint,
    ".py": _script,
}
