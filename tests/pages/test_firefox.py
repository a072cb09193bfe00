"""Playwright drives only its own build of Firefox, so this uses Mozilla's driver."""

import os
import shutil
from urllib.parse import parse_qs, urlsplit

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from mvp_explorer.experiments import storage
from tests.pages.test_live import headline_at

NO_OTHER_HOSTS = {"network.dns.disabled": True}  # or Firefox looks for its maker's servers


@pytest.fixture
def firefox(tmp_path):
    names = (os.environ.get("MVP_FIREFOX", "firefox-esr"), "firefox")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("No Firefox was found; install it, or name it in MVP_FIREFOX.")
    log = str(tmp_path / "firefox.log")
    client = Marionette(bin=path, port=0, headless=True, prefs=NO_OTHER_HOSTS, gecko_log=log)
    client.start_session()
    yield client
    client.quit(in_app=False)
    client.cleanup()


class Reader:
    def __init__(self, firefox):
        self.firefox = firefox
        firefox.set_window_rect(width=1280, height=800)

    def text_of(self, selector):
        script = f"return document.querySelector('{selector}')?.textContent"
        return self.firefox.execute_script(script)

    def eventually(self, condition):
        Wait(self.firefox, timeout=90).until(lambda _: condition())

    def mouse(self):
        return self.firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})

    def hold_m_at_its_end(self):
        self.eventually(lambda: self.text_of(".page-headline") == headline_at())
        self.eventually(lambda: self.text_of(".knobs"))
        knob = self.firefox.find_element(By.CSS_SELECTOR, '[type=range][aria-label="Buckets m"]')
        to_the_end = int(knob.rect["width"] / 2) - 1
        held = self.mouse().pointer_move(0, 6, origin=knob).pointer_down()
        held.pointer_move(to_the_end, 6, duration=200, origin=knob).perform()
        self.eventually(lambda: self.text_of(".page-headline") == headline_at(m=1000))


def test_drag_a_knob_in_the_saved_file(firefox, explore_html):
    reader = Reader(firefox)
    firefox.navigate(explore_html.as_uri())
    reader.hold_m_at_its_end()
    reader.mouse().pointer_up().perform()
    reader.eventually(lambda: "m=1000" in firefox.get_url())
    assert "long flights" in reader.text_of("[data-block=groups] .chart-plot")


def test_drag_a_knob_and_click_a_group(firefox, server):
    reader = Reader(firefox)
    text_of, eventually, mouse = reader.text_of, reader.eventually, reader.mouse

    def linked_m():
        return storage.from_token(parse_qs(urlsplit(firefox.get_url()).query)["s"][0]).m

    firefox.navigate(server.url.replace("localhost", "127.0.0.1"))
    reader.hold_m_at_its_end()
    assert linked_m() == 40, "the picture came while the knob was still held"
    mouse().pointer_up().perform()
    eventually(lambda: linked_m() == 1000)

    assert "left late" not in text_of("[data-block=widths]")
    row = "//*[@data-block='groups']//*[local-name()='text'][contains(., 'left late')]"
    mouse().pointer_move(0, 0, origin=firefox.find_element(By.XPATH, row)).click().perform()
    eventually(lambda: "left late" in text_of("[data-block=widths]"))
