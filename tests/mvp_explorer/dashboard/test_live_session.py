import itertools

import pytest
from mvp_explorer.datasets.sorted_scores import Sorted
from streamlit.testing.v1 import AppTest

from mvp_core.evaluation.weak.search import Searcher
from mvp_explorer.dashboard.server import live_session
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.explore.focus import View
from mvp_explorer.views.explore.page import MANY_DRAWS, VIEWS, page
from mvp_explorer.views.explore.search_notes import NOT_YET

LIVE_VIEWS = [name for name in VIEWS if name != MANY_DRAWS]


def run_page():
    from mvp_explorer.dashboard.server import state
    from mvp_explorer.dashboard.ui.current_run import current_result

    result, _ = current_result()
    state.visitor().live.start_from(result)


def test_a_slow_run_is_live_again_once_a_redraw_is_quick(monkeypatch):
    def redraws_take(seconds):
        clock = itertools.count(step=seconds)
        monkeypatch.setattr(live_session.time, "thread_time", lambda: next(clock))

    app = AppTest.from_function(run_page, default_timeout=120).run()
    visitor = app.session_state["visitor"]
    visitor.settings = Settings(data=Sorted(length=200))
    app.run()
    visitor.live.view = ("Overview", View())
    redraws_take(1)
    assert [visitor.live.picture({"m": m})["slow"] for m in (7, 8, 9)] == [False, False, True]
    visitor.change(m=1000)
    app.run()
    assert visitor.live.slow
    redraws_take(0.01)
    visitor.change(m=40)
    app.run()
    assert "boards" in visitor.live.picture({"m": 50})


@pytest.mark.parametrize("name", LIVE_VIEWS)
def test_a_dragged_knob_runs_no_search_and_shows_no_earlier_finding(name, monkeypatch):
    session = live_session.LiveSession("", result=run(PRESETS["wages"]))
    found = "sex = female, prediction over 10"
    assert found in str(to_json(session.show(session.result, name, View())))
    monkeypatch.delattr(Searcher, "weak_groups")
    dragged = str(to_json(session.picture({"m": 7})["boards"]))
    assert found not in dragged and NOT_YET in dragged


@pytest.mark.parametrize("name", LIVE_VIEWS)
def test_the_page_after_a_drag_is_the_one_that_its_settings_give(name):
    settings = PRESETS["wages"]
    session = live_session.LiveSession("", result=run(settings), view=(name, View()))
    session.picture({"m": 7})
    result = session.latest
    session.start_from(result)
    fresh = run(settings.changed(m=7))
    for view in (View(), View(followed=result.setup.groups[1].name)):
        assert to_json(session.show(result, name, view)) == to_json(page(fresh, name, view))
