"""What a click in Explore's pictures does to the settings.

An argument is a name or a span, so an action that comes twice changes nothing more.
"""

from dataclasses import replace
from itertools import chain

from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.weak_spots import spots_of, with_group

TRYING = ("protect", "watch")  # after these, the view shows the group before and after
_LISTS = {"ignore": "ignore", "leave-out": "leave_out"}  # the option of a file that each adds to


def settings_after(result: Result, verb: str, argument: str) -> Settings:
    settings = result.settings
    groups = result.setup.groups[1:]
    if verb in TRYING:
        found = (spot.group for run in result.runs.values() for spot in spots_of(run))
        if group := next((each for each in chain(groups, found) if each.name == argument), None):
            return with_group(result, replace(group, protected=verb == "protect"))
    elif verb == "remove":
        return settings.changed(groups=tuple(each for each in groups if each.name != argument))
    elif verb in _LISTS and isinstance(settings.data, Upload):
        longer = tuple(dict.fromkeys([*getattr(settings.data, _LISTS[verb]), argument]))
        return settings.with_edited_data(settings.data.changed(**{_LISTS[verb]: longer}))
    return settings
