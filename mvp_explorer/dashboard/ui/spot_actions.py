"""What the buttons of the view of weak spots do."""

from dataclasses import replace
from itertools import chain

from mvp_explorer.dashboard.server.state import Visitor
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.weak_spots import spots_of, with_group


def act_on_spot(visitor: Visitor, result: Result, verb: str, argument: str) -> None:
    """`result` is the one on screen. If the settings have moved on, its findings are stale.

    `argument` is a group's or a column's name, so an action that comes twice changes nothing more.
    """
    if verb == "back":
        visitor.tried = None
    if result.settings != visitor.settings:
        return
    groups = result.setup.groups[1:]
    if verb in ("protect", "watch"):
        found = (spot.group for run in result.runs.values() for spot in spots_of(run))
        group = next((each for each in chain(groups, found) if each.name == argument), None)
        if group:
            chosen = replace(group, protected=verb == "protect")
            if visitor.adopt(lambda: with_group(result, chosen)):
                visitor.tried = chosen.name
    elif verb == "ignore":
        ignored = getattr(result.settings.data, "ignore", ())
        visitor.change_data(ignore=tuple(dict.fromkeys([*ignored, argument])))
    elif verb == "remove":
        visitor.change(groups=tuple(group for group in groups if group.name != argument))
        visitor.tried = None
