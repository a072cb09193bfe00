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


def test_drag_a_knob_and_click_a_group(firefox, server):
    def text_of(selector):
        return firefox.execute_script(f"return document.querySelector('{selector}')?.textContent")

    def eventually(condition):
        Wait(firefox, timeout=90).until(lambda _: condition())

    def linked_m():
        return storage.from_token(parse_qs(urlsplit(firefox.get_url()).query)["s"][0]).m

    def mouse():
        return firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})

    firefox.set_window_rect(width=1280, height=800)
    firefox.navigate(server.url.replace("localhost", "127.0.0.1"))
    eventually(lambda: text_of(".page-headline") == headline_at() and text_of(".knobs"))
    knob = firefox.find_element(By.CSS_SELECTOR, '[type=range][aria-label="Buckets m"]')
    to_the_end = int(knob.rect["width"] / 2) - 1
    held = mouse().pointer_move(0, 6, origin=knob).pointer_down()
    held.pointer_move(to_the_end, 6, duration=200, origin=knob).perform()
    eventually(lambda: text_of(".page-headline") == headline_at(m=1000))
    assert linked_m() == 40, "the picture came while the knob was still held"
    mouse().pointer_up().perform()
    eventually(lambda: linked_m() == 1000)

    assert "left late" not in text_of("[data-block=widths]")
    row = "//*[@data-block='groups']//*[local-name()='text'][contains(., 'left late')]"
    mouse().pointer_move(0, 0, origin=firefox.find_element(By.XPATH, row)).click().perform()
    eventually(lambda: "left late" in text_of("[data-block=widths]"))
