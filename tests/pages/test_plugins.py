import sys

import pytest
from playwright.sync_api import expect

from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.plugins.loading import load_plugin
from tests.mvp_explorer.plugins.test_plugins import FAULTY, MINE
from tests.pages import driver


@pytest.fixture(scope="module")
def with_plugins(tmp_path_factory):
    (faulty := tmp_path_factory.mktemp("plugins") / "faulty.py").write_text(FAULTY)
    program = (sys.executable, "-m", "mvp_explorer.commands.cli")
    with driver.serving([*program, "--plugin", str(MINE), f"--plugin={faulty}"]) as server:
        yield server
        assert "Traceback" not in server.log.read_text()


def test_a_plug_in_is_dragged_fails_alone_and_is_swept(visit, with_plugins):
    user = visit(with_plugins.url)
    expect(user.block("scoreboard")).to_contain_text("Tracker")
    user.click("broken")
    expect(user.alert).to_contain_text("failed in faulty.py, line 16")
    user.click("shops")
    for knob in ("shops spread", "Tracker step"):
        before = user.block("scoreboard").text_content()
        user.grab(knob)
        user.drag(knob, 0.8)
        expect(user.block("scoreboard")).not_to_have_text(before)
        user.page.mouse.up()
        user.settle()
    user.type("Fragile step", "1")
    expect(user.alert).to_contain_text("Your method Fragile failed in faulty.py, line 12")
    expect(user.block("scoreboard")).not_to_contain_text("Fragile")
    user.type("shops rounds", "500")
    said = user.headline.inner_text()
    user.reload()
    assert user.headline.inner_text() == said
    user.click("Sensitivity")
    expect(user.headline).to_contain_text("Tracker’s lowest group runs from")
    expect(user.block("seeds")).to_contain_text("redraws the data")
    user.click("Two knobs")
    expect(user.headline).to_contain_text("Tracker’s lowest group is above MVP’s in")
    expect(user.block("heat")).to_contain_text("≈")


def test_a_link_to_a_server_without_the_plug_in_names_it(visit):
    load_plugin(MINE)
    user = visit(f"?s={storage.to_token(Settings(methods=('Tracker',)))}")
    expect(user.alert).to_contain_text("“Tracker” is not built in")
    expect(user.block("scoreboard")).to_contain_text("MVP")
