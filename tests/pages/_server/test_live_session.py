import itertools

from streamlit.testing.v1 import AppTest

from datasets.builtin.adversarial import Sorted
from experiments.settings import Settings
from pages._server import live_session


def run_page():
    from pages._server import state
    from pages._ui.current_run import current_result

    result, _ = current_result()
    state.visitor().live.start_from(result)


def test_a_slow_run_is_live_again_once_a_redraw_is_quick(monkeypatch):
    def redraws_take(seconds):
        clock = itertools.count(step=seconds)
        monkeypatch.setattr(live_session.time, "thread_time", lambda: next(clock))

    page = AppTest.from_function(run_page, default_timeout=120).run()
    visitor = page.session_state["visitor"]
    visitor.settings = Settings(data=Sorted(length=200))
    page.run()
    visitor.live.view = ("Overview", live_session.View())
    redraws_take(1)
    assert [visitor.live.picture({"m": m})["slow"] for m in (7, 8, 9)] == [False, False, True]
    visitor.change(m=1000)
    page.run()
    assert visitor.live.slow
    redraws_take(0.01)
    visitor.change(m=40)
    page.run()
    assert "boards" in visitor.live.picture({"m": 50})
