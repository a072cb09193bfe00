"""Only a user's mistake is shown as advice. A fault of our own is logged, and gets the apology."""

import pytest

from datasets.source import Context
from experiments.faults import APOLOGY
from mvp_core import InputError
from pages._server import live_route
from pages._server.inbox import Inbox
from pages._server.job import Job
from pages._server.live_session import LiveSession
from pages._server.state import Visitor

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
