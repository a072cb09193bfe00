from mvp_explorer.dashboard.server.inbox import Inbox


def message(*numbers, token="visit"):
    actions = [{"number": n, "component": "game", "action": f"play:{n}:x"} for n in numbers]
    return {"token": token, "actions": actions}


def test_each_action_is_handled_once_and_in_order_however_often_it_comes():
    handled = []
    inbox = Inbox("visit", {"game": lambda verb, argument: handled.append((verb, argument))})
    inbox.deliver([None, message(1)])
    inbox.deliver([message(2, 3), message(1, 2)])
    inbox.deliver([message(2, 3), message(4, token="before a restart")])
    assert handled == [("play", "1:x"), ("play", "2:x"), ("play", "3:x")]
    assert inbox.acknowledged == 3
