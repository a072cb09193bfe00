"""Only a user's mistake is shown as advice. A fault of our own is logged, and gets the apology."""

import pytest

from mvp_core import InputError
from mvp_explorer.dashboard.server import live_route
from mvp_explorer.dashboard.server.inbox import Inbox
from mvp_explorer.dashboard.server.job import Job
from mvp_explorer.dashboard.server.live_session import LiveSession
from mvp_explorer.dashboard.server.state import Visitor
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.faults import APOLOGY

BUG = ValueError("operands could not be broadcast")


def failing(error):
    def fail(*arguments):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "shown", "logged"), [(BUG, APOLOGY, 1), (InputError("Shorten it."), "Shorten it.", 0)]
)
def test_a_job_and_the_live_route_tell_the_two_apart(error, shown, logged, caplog):
    job = Job("key")
    job.perform(failing(error), Context())
    assert str(job.error) == shown
    session = LiveSession("")
    session.picture = failing(error)
    with pytest.raises(live_route._Refused) as refusal:
        live_route._compute(session, "picture", {"moves": {}})
    assert refusal.value.problem == shown
    assert caplog.text.count("operands could not be broadcast") >= 2 * logged
    assert len(caplog.records) == 2 * logged


def test_a_fault_in_a_change_of_settings_is_not_taken_for_a_refusal():
    visitor = Visitor(LiveSession(""), Inbox(""))
    with pytest.raises(ValueError, match="broadcast"):
        visitor.adopt(failing(BUG))
    assert not visitor.refusals
