"""The Python end of Explore in a notebook. `views/browser/widget.js` is the other."""

import json
from dataclasses import replace
from typing import Any

from anywidget import AnyWidget
from traitlets import Dict, Unicode

from mvp_core.errors import InputError
from mvp_explorer.api.keywords import naming_keywords
from mvp_explorer.api.runs import Run
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.faults import log_fault
from mvp_explorer.experiments.run import Result, rerun, run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.assets import LIVE_STYLES, bundle, font_face, stylesheet
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.common.tabs import tabs_grid
from mvp_explorer.views.explore.actions import TRYING, settings_after
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.live import LiveRun
from mvp_explorer.views.explore.page import MANY_DRAWS, OVERVIEW, VIEWS
from mvp_explorer.views.explore.sliders import moved, row_of_knobs

_TABS = {name: name for name in VIEWS if name != MANY_DRAWS}  # which needs a job in the background
_APOLOGY = "MVP Explorer ran into a fault of its own, which the notebook has logged."


class Explorer(AnyWidget):
    """What `explore` returns.

    `settings` has each knob's value when it was last let go. It cannot be set, and
    `observe(function, "settings")` calls a function whenever it changes.
    """

    settings = Dict(read_only=True)

    _esm = bundle("widget.js")
    _css = font_face()  # a shadow's own styles cannot bring a typeface
    _style = Unicode(stylesheet(*LIVE_STYLES, "live_page", "widget")).tag(sync=True)
    _boards = Unicode().tag(sync=True)  # so that it shows at once, also while later cells run

    def __init__(self, result: Result, context: Context) -> None:
        super().__init__()
        self._context = context
        self._live = LiveRun()
        self._show(result, OVERVIEW, View(naming_flags=naming_keywords))
        self.on_msg(self._receive)

    @property
    def result(self) -> Run:
        """The run that is shown, as `run` gives it."""
        return Run(self._result, self._context)

    def __repr__(self) -> str:
        return repr(self.result)

    def _receive(self, widget: object, question: dict[str, Any], buffers: object) -> None:
        try:
            answer = self._answer(question)
        except InputError as error:
            answer = {"problem": naming_keywords(str(error))}
        except Exception as error:
            log_fault(error)
            answer = {"problem": _APOLOGY}
        if "action" in question:  # also after a refusal, which must put the knob back
            answer["boards"] = json.loads(self._boards)
        self.send({"id": question["id"], "answer": to_json(answer)})

    def _answer(self, question: dict[str, Any]) -> dict[str, Any]:
        if "moves" in question:
            return self._live.picture(question["moves"])
        if "knob" in question:
            return self._live.curve(question["knob"])
        verb, _, argument = question["action"].partition(":")
        self._act(verb, argument)
        return {}

    def _act(self, verb: str, argument: str) -> None:
        result, tab, view = self._result, self._tab, self._view
        if verb == "view":
            tab = _TABS[argument]
        elif verb == "follow":
            view = replace(view, followed=None if view.followed == argument else argument)
        elif verb == "move":
            result = self._played(moved(result.settings, json.loads(argument)))
        else:
            result = self._played(settings_after(result, verb, argument))
            view = replace(view, tried=argument if verb in TRYING else None)
        self._show(result, tab, view)

    def _played(self, settings: Settings) -> Result:
        for ready in (self._result, self._live.latest):
            if ready and ready.settings == settings:
                return ready
        with self._live.timed():
            return rerun(self._result, settings) or run(settings, self._context)

    def _show(self, result: Result, tab: str, view: View) -> None:
        live = self._live
        live.start_from(result)
        grids = live.show(result, tab, view)
        top = {
            "sliders": row_of_knobs(result, slow=live.slow),
            "heading": grids["heading"],
            "tabs": tabs_grid("view", _TABS, tab),
        }
        self._result, self._tab, self._view = result, tab, view
        self._boards = to_json(top | grids)
        knobs = result.settings.knobs()
        self.set_trait("settings", {name: option.value for name, option in knobs.items()})
