"""The scenes in their order, with the presenter's changes."""

from dataclasses import replace

from mvp_core._support.wording import shortened
from mvp_core.errors import InputError
from mvp_explorer.experiments.presenter import Presenter, one_line
from mvp_explorer.lessons.talk.money import check_prices
from mvp_explorer.lessons.talk.pictures import Scene, Stops, Talk
from mvp_explorer.lessons.talk.scenes import checks, comparison, costs, decision, remedies, today
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import Story

_QUESTION = "Can we keep our promise?"


def all_scenes(story: Story, presenter: Presenter) -> list[Scene]:
    """With the talk's own titles. A scene is left out where the run has nothing for it to show."""
    check_prices(presenter.prices, story.result.setup)
    stage = Stage(story, presenter)
    makers = (
        _title,
        today.promise,
        today.average,
        today.groups,
        remedies.remedy,
        checks.stretch,
        comparison.options,
        costs.money,
        costs.price,
        decision.decision,
        remedies.widths,
        remedies.cautious,
        checks.by_width,
    )
    scenes = filter(None, (make(stage) for make in makers))
    return sorted(scenes, key=lambda scene: scene.in_appendix)


def talk_of(story: Story, presenter: Presenter) -> Talk:
    titles = dict[str, str](presenter.titles)
    scenes = [
        _retitled(scene, title) if (title := titles.get(scene.name)) else scene
        for scene in all_scenes(story, presenter)
        if scene.name not in presenter.dropped
    ]
    if not scenes:
        raise InputError("Every scene is dropped. Keep at least one.")
    stream = story.result.setup.stream
    name = presenter.title or one_line(stream.title)
    source = f"{shortened(name, 70)} · {_extent(Stage(story, presenter))}"
    return Talk(presenter.title or f"{_QUESTION} {name}", source, scenes)


def _extent(stage: Stage) -> str:
    setup = stage.story.result.setup
    stand_in = " · stand-in data" if setup.stream.stand_in else ""
    return f"{setup.rounds:,} {stage.words.cases}{stand_in}"


def _title(stage: Stage) -> Scene | None:
    if not stage.presenter.title:
        return None
    caption = f"{_QUESTION} A check on {_extent(stage)}"
    notes = "Say what is forecast, who relies on it, and which decision the talk leads to."
    return Scene("title", stage.story.today.name, stage.presenter.title, caption, None, notes)


def _retitled(scene: Scene, title: str) -> Scene:
    if isinstance(picture := scene.picture, Stops):
        stops = [replace(stop, title=title) for stop in picture.stops]
        return replace(scene, title=title, picture=replace(picture, stops=stops))
    return replace(scene, title=title)
