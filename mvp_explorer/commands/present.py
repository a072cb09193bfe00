"""Write the talk as HTML or PowerPoint, about your own data or, with none, about flights."""

import argparse
from pathlib import Path
from typing import Any

from mvp_core._support.files import is_stream, write_files
from mvp_core._support.wording import listed, name_key
from mvp_core.errors import InputError
from mvp_explorer.commands.console import new_context, show
from mvp_explorer.commands.flags import add_flags, settings_from
from mvp_explorer.commands.outputs import check_outputs
from mvp_explorer.experiments.presenter import SCENES, Presenter, Prices
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.lessons.talk.scenes.decision import decision
from mvp_explorer.lessons.talk.scenes.order import talk_of
from mvp_explorer.lessons.talk.scenes.stage import Stage
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.views.explore.notes import caveats
from mvp_explorer.views.explore.search_notes import warnings
from mvp_explorer.views.present.files import FILES

_TEXTS = ("title", "unit", "case", "today", "currency", "priced_by")
_ON_BOTH_SIDES = {"miss": "A miss on either side.", "unit": "Each unit beyond either end."}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        required=True,
        help="the talk as .html or .pptx, or its recommended method as .py",
    )
    own = parser.add_argument_group("your own words")
    for name in _TEXTS:
        field = Presenter.model_fields[name]
        about = f"{field.title}. {field.description}"
        own.add_argument(f"--{name.replace('_', '-')}", metavar="TEXT", help=about)
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    own.add_argument("--name-group", metavar="GROUP=NAME", help="repeatable", **repeatable)
    own.add_argument("--retitle", metavar="SCENE=TITLE", help="repeatable", **repeatable)
    own.add_argument("--drop", choices=SCENES, help="a scene; repeatable", **repeatable)
    prices = parser.add_argument_group("your prices, each for one case")
    described = {name: f"{f.title}. {f.description}" for name, f in Prices.model_fields.items()}
    for name, about in (described | _ON_BOTH_SIDES).items():
        flag = f"--price-{name.replace('_', '-')}"
        prices.add_argument(flag, type=float, metavar="X", help=about)


def execute(options: argparse.Namespace) -> None:
    check_outputs(options, out=tuple(FILES))
    context = new_context()
    settings = settings_from(options, context, None if options.file else LANDING)
    presenter = _presenter(options, settings.presenter)
    story = Story.about(settings, context)
    names = dict(presenter.group_names) | dict(_group_name(t, story) for t in options.name_group)
    presenter = presenter.changed(group_names=list(names.items()))
    talk = talk_of(story, presenter)
    suffix = options.out.suffix.lower()
    write_files({options.out: FILES.get(suffix, FILES[".html"])(story, talk)})
    if is_stream(options.out):
        return
    # Notes on the file can quote its cells, so they are said here and kept out of the talk.
    result = story.result
    notes = [*warnings(result), *result.setup.stream.plain_notes, *caveats(result)]
    if options.method:
        notes.append("The talk always compares the same methods, so --method has no effect.")
    absent = dict(presenter.titles).keys() - {scene.name for scene in talk.scenes}
    notes += [f"The talk has no scene “{name}” to take its title." for name in sorted(absent)]
    stage = Stage(story, presenter)
    if not presenter.unit and result.setup.stream.columns:
        notes.append(f"Widths are said to be in {stage.words.unit} (--unit).")
    advice = decision(stage)
    show(
        f"{advice.title} {advice.caption}",
        "\n".join(notes),
        f"Its scenes are {listed(scene.name for scene in talk.scenes)}. Written to {options.out}.",
    )


def _presenter(options: argparse.Namespace, saved: Presenter) -> Presenter:
    """Flags are laid over the saved settings. A price for one side goes before that for both."""
    given = {name: value for name, value in vars(options).items() if value is not None}
    prices = {}
    for name in Prices.model_fields:
        for flag in (f"price_{name.partition('_')[0]}", f"price_{name}"):
            if flag in given:
                prices[name] = given[flag]
    titles = dict(saved.titles)
    for text in options.retitle:
        scene, equals, title = text.partition("=")
        if not equals or scene.strip() not in SCENES:
            raise InputError(f"--retitle takes SCENE=TITLE. The scenes are {listed(SCENES)}.")
        titles[scene.strip()] = title
    return saved.changed(
        **{name: given[name] for name in _TEXTS if name in given},
        titles=list(titles.items()),
        dropped=list(dict.fromkeys([*saved.dropped, *options.drop])),
        prices=saved.prices.changed(**prices),
    )


def _group_name(text: str, story: Story) -> tuple[str, str]:
    """A group's own name may hold an equals sign, as in “region = north=The north”."""
    groups = [group.name for group in story.result.setup.groups[1:]]
    by_key = {name_key(name).replace(" ", ""): name for name in groups}
    for place in reversed([place for place, letter in enumerate(text) if letter == "="]):
        if group := by_key.get(name_key(text[:place]).replace(" ", "")):
            return group, text[place + 1 :]
    known = listed((f"“{name}”" for name in groups), most=20) or "none"
    raise InputError(f"--name-group takes GROUP=NAME. The talk's groups are {known}.")
