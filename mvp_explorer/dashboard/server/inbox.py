"""The server's end of the click protocol; views/browser/actions.js is the other."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

# Takes an action's verb and its argument. It must not touch Streamlit or its session state, where
# the next click can end the run halfway through.
Handler = Callable[[str, str], object]


@dataclass
class Inbox:
    """The browser numbers its actions, and repeats them until a run has acknowledged them."""

    token: str
    handlers: dict[str, Handler] = field(default_factory=dict)  # by the component's name
    acknowledged: int = 0
    # An interrupted run can still be under way when the next one starts.
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def deliver(self, messages: Iterable[Any]) -> None:
        """Hands each new action to its handler, once and in order."""
        actions = {
            action["number"]: action
            for message in messages
            if message and message["token"] == self.token  # or it is left from before a restart
            for action in message["actions"]
        }
        with self._lock:
            for number, action in sorted(actions.items()):
                if number > self.acknowledged:
                    self.acknowledged = number
                    verb, _, argument = action["action"].partition(":")
                    self.handlers[action["component"]](verb, argument)
