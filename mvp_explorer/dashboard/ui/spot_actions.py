"""What the buttons of the view of weak spots do."""

from dataclasses import replace

from mvp_explorer.dashboard.server.state import Visitor
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.weak_spots import spots_of, with_group


def act_on_spot(visitor: Visitor, result: Result, verb: str, argument: str) -> None:
    """`result` is the one on screen. If the settings have moved on, its findings are stale."""
    if verb == "back":
        visitor.tried = None
    if result.settings != visitor.settings:
        return
    groups = result.setup.groups[1:]
    tried = next((group for group in groups if group.name == visitor.tried), None)
    if verb in ("protect", "watch"):
        method, place = argument.split(",")
        group = replace(spots_of(result.runs[method])[int(place)].group, protected=verb != "watch")
        if visitor.adopt(lambda: with_group(result, group)):
            visitor.tried = group.name
    elif verb == "ignore":
        visitor.change_data(ignore=(*getattr(result.settings.data, "ignore", ()), argument))
    elif verb == "switch" and tried:
        visitor.adopt(lambda: with_group(result, replace(tried, protected=not tried.protected)))
    elif verb == "remove" and tried:
        visitor.change(groups=tuple(group for group in groups if group is not tried))
        visitor.tried = None
