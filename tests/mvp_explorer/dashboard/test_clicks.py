from mvp_explorer.dashboard.server.inbox import Inbox
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.dashboard.server.state import Visitor
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.weak_spots import spots_of


def test_an_action_that_comes_again_after_the_redraw_changes_nothing_more():
    visitor = Visitor(LiveSession(""), Inbox(""))
    name = spots_of(run(visitor.settings).runs["mvp"])[0].group.name
    for verb in ("protect", "watch", "remove"):
        before = visitor.settings
        visitor.click(run(before), verb, name)
        after = visitor.settings
        visitor.click(run(after), verb, name)
        assert before != after == visitor.settings
