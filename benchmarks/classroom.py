"""Thirty visitors who all drag at once. They speak the protocols, as 30 browsers would not fit."""

import json
import random
import threading
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np
import psutil
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.timing import Measurements
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING, PRESETS
from mvp_explorer.views.explore.scoreboard import scoreboard
from tests.pages import driver

VISITORS = 30
DRAGS = 3
PICTURES = 10


@dataclass
class Answer:
    asked: Settings
    scoreboard: str | None
    seconds: float
    link: str | None = None  # only after a release


def rows() -> Measurements:
    everyone_in = threading.Barrier(VISITORS)
    peak = 0
    with driver.serving() as server, ThreadPoolExecutor(VISITORS) as pool:
        visits = [pool.submit(_visit, server.url, seed, everyone_in) for seed in range(VISITORS)]
        while wait(visits, timeout=0.05).not_done:
            peak = max(peak, psutil.Process(server.pid).memory_info().rss)
        answers = [answer for visit in visits for answer in visit.result()]
        faults = server.log.read_text().count("Traceback")
    faults += sum(not _is_right(answer) for answer in answers)
    yield (
        f"A class of {VISITORS}, all dragging: errors or others’ pictures",
        f"{faults} in {len(answers)} answers",
    )
    yield "Its server’s peak memory", f"{peak / 2**30:.2f} GB"
    pictures = [answer.seconds for answer in answers if answer.link is None]
    releases = [answer.seconds for answer in answers if answer.link is not None]
    for name, waits in (("for a picture", pictures), ("after a release", releases)):
        middle, tail = np.percentile(waits, [50, 95])
        yield f"Its 95th-percentile wait {name}", f"{tail:.2f} s (median {middle:.2f} s)"


def _is_right(answer: Answer) -> bool:
    linked = answer.link is None or answer.link == f"s={storage.to_token(answer.asked)}"
    return linked and answer.scoreboard == scoreboard(run(answer.asked)).html


def _visit(url: str, seed: int, everyone_in: threading.Barrier) -> list[Answer]:
    rng = random.Random(seed)
    answers = []
    starts = [LANDING, *PRESETS.values()]
    settings = starts[seed % len(starts)].changed(seed=seed)
    request = BackMsg()
    request.rerun_script.query_string = f"s={storage.to_token(settings)}"
    address = f"{url.replace('http', 'ws')}/_stcore/stream"
    with (
        connect(address, max_size=None, ping_interval=None, open_timeout=120, proxy=None) as socket,
        requests.Session() as route,
    ):
        route.trust_env = False
        _, parts = _run_page(socket, request)
        widget, sliders = next(part for part in parts.items() if part[1]["name"] == "sliders")
        token = sliders["token"]
        released = request.rerun_script.widget_states.widgets.add(id=widget)
        everyone_in.wait(timeout=300)
        for number in range(1, DRAGS + 1):
            knob = rng.choice(["delta", "m", "r", "eta"])
            option = settings.options()[knob]
            assert option.range
            stops = [stop for stop in option.range.stops if stop != option.value]
            for value in sorted(rng.sample(stops, PICTURES)):
                question = {"token": token, "moves": {knob: value}}
                asked = settings.changed(**{knob: value})
                began = time.perf_counter()
                grids = route.post(f"{url}/live/picture", json=question).json().get("boards", {})
                answers.append(Answer(asked, _scores(grids.values()), time.perf_counter() - began))
            move = f"move:{json.dumps({knob: value})}"
            action = {"number": number, "component": "sliders", "action": move}
            released.json_value = json.dumps({"outbox": {"token": token, "actions": [action]}})
            settings = asked
            began = time.perf_counter()
            link, parts = _run_page(socket, request)
            scores = _scores(part["grid"] for part in parts.values())
            answers.append(Answer(asked, scores, time.perf_counter() - began, link))
            request.rerun_script.query_string = link
    return answers


def _scores(grids: Iterable[Any]) -> str | None:
    blocks = (block for grid in grids for block in grid["blocks"])
    return next((block["html"] for block in blocks if block["id"] == "scoreboard"), None)


def _run_page(socket: Any, request: BackMsg) -> tuple[str, dict[str, Any]]:
    """The link that one run of the page sends, and the content of each of our components."""
    socket.send(request.SerializeToString())
    link = ""
    parts = {}
    while not (message := ForwardMsg.FromString(socket.recv())).HasField("script_finished"):
        link = message.page_info_changed.query_string or link
        if (component := message.delta.new_element.bidi_component).id:
            parts[component.id] = json.loads(json.loads(component.json))
    return link, parts
