"""Thirty visitors on one server. They speak its protocol, as thirty browsers would not fit."""

import asyncio
import html
import random
import time
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from benchmarks.timing import Rows, verdict
from experiments import storage
from experiments.run import run
from experiments.settings import Settings
from lessons.presets import PRESETS
from tests.pages import driver
from views import findings

VISITORS, MOVES, MEAN_PAUSE_SECONDS = 30, 12, 3
Answer = tuple[Settings, str, str, float]  # what was asked, the link and page that came, the wait


def rows() -> Rows:
    with driver.serving() as server:
        answers, peak = asyncio.run(_lesson(server))
        faults = server.log.read_text().count("Traceback")
    for asked, link, page, _ in answers:
        own = storage.from_token(link.removeprefix("s=")) == asked
        faults += not (own and html.escape(findings.headline(run(asked))) in page)
    middle, tail = np.percentile([answer[-1] for answer in answers], [50, 95])
    yield (
        f"A class of {VISITORS}: errors or wrong settings",
        "none",
        f"{faults} in {len(answers)} moves",
        verdict(not faults),
    )
    yield "Its server’s peak memory", "< 2 GB", f"{peak / 2**30:.2f} GB", verdict(peak < 2**31)
    yield "Its 95th-percentile wait", "", f"{tail:.2f} s (median {middle:.2f} s)", ""


async def _lesson(server: driver.Server) -> tuple[list[Answer], int]:
    everyone_in, peak = asyncio.Barrier(VISITORS), 0
    visits = asyncio.gather(*(_visit(server.url, seed, everyone_in) for seed in range(VISITORS)))
    while not visits.done():
        peak = max(peak, psutil.Process(server.pid).memory_info().rss)
        await asyncio.sleep(0.05)
    return [answer for answers in visits.result() for answer in answers], peak


async def _visit(url: str, seed: int, everyone_in: asyncio.Barrier) -> list[Answer]:
    rng, answers = random.Random(seed), []
    settings = list(PRESETS.values())[seed % len(PRESETS)].changed(seed=seed)
    request = BackMsg()
    request.rerun_script.query_string = f"s={storage.to_token(settings)}"
    address = f"{url.replace('http', 'ws')}/_stcore/stream"
    async with connect(
        address, max_size=None, ping_interval=None, open_timeout=120, proxy=None
    ) as socket:
        _, _, slider = await _ask(socket, request)
        await everyone_in.wait()
        moved = request.rerun_script.widget_states.widgets.add(id=slider.id)
        for _ in range(MOVES):
            await asyncio.sleep(rng.expovariate(1 / MEAN_PAUSE_SECONDS))
            option = rng.choice([text for text in slider.options if float(text) != settings.delta])
            moved.string_array_value.data[:] = [option]
            settings, began = settings.changed(delta=float(option)), time.perf_counter()
            link, page, _ = await _ask(socket, request)
            answers.append((settings, link, page, time.perf_counter() - began))
            request.rerun_script.query_string = link
    return answers


async def _ask(socket: Any, request: BackMsg) -> tuple[str, str, Any]:
    """The link, the HTML and the δ slider that one run of the page sends."""
    await socket.send(request.SerializeToString())
    link, page, slider = "", "", None
    while not (message := ForwardMsg.FromString(await socket.recv())).HasField("script_finished"):
        element = message.delta.new_element
        link = message.page_info_changed.query_string or link
        page += element.html.body
        slider = element.slider if "δ" in element.slider.label else slider
    return link, page, slider
