"""Knobs that redraw the page while they are held, and the route that answers them."""

from urllib.parse import parse_qs, urlsplit

import requests
from playwright.sync_api import expect

from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.explore.headline import headline_of
from tests.pages.proxy import behind_a_prefix


def headline_at(**knobs):
    return headline_of(run(LANDING.changed(**knobs)))


def linked(user):
    return storage.from_token(parse_qs(urlsplit(user.page.url).query)["s"][0])


def token_of(user):
    with user.page.expect_request("**/live/*") as asked:
        user.nudge("Resolution r")
    return asked.value.post_data_json["token"]


def test_a_held_knob_redraws_everything_and_letting_go_changes_nothing_but_the_link(visit):
    user = visit()
    blocks = [user.block(name) for name in ("groups", "thresholds", "widths", "scoreboard")]
    before = [block.text_content() for block in blocks]
    user.grab("Miss rate δ")
    for share in (0.4, 0.7, 1):
        user.drag("Miss rate δ", share)
    expect(user.headline).to_have_text(headline_at(delta=0.5))
    held = [block.text_content() for block in blocks]
    assert all(now != then for now, then in zip(held, before, strict=True))
    assert linked(user) == LANDING
    user.page.evaluate(
        """() => new MutationObserver(() => (window.rewritten = true)).observe(
          document.querySelector(".page-headline"), { subtree: true, characterData: true })"""
    )
    user.page.mouse.up()
    user.settle()
    assert linked(user) == LANDING.changed(delta=0.5)
    assert [block.text_content() for block in blocks] == held
    assert not user.page.evaluate("window.rewritten")
    expect(user.page.locator(".knob .curve svg")).to_have_count(4)


def test_a_lost_connection_is_said_and_the_picture_fades_until_it_is_back(visit):
    user = visit()
    pictures = user.page.locator(".grid.fill")
    user.page.route("**/live/picture", lambda route: route.abort())
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.alert).to_contain_text("does not answer")
    expect(pictures).to_have_css("opacity", "0.25")
    user.page.unroute("**/live/picture")
    user.drag("Buckets m", 0)
    expect(user.headline).to_have_text(headline_at(m=2))
    expect(user.alert).to_have_count(0)
    expect(pictures).to_have_css("opacity", "1")


def test_a_finger_moves_a_knob(visit):
    user = visit()
    finger = user.page.context.new_cdp_session(user.page)
    finger.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    user.settle()
    box = user.page.get_by_role("slider", name="Buckets m").bounding_box()
    y = box["y"] + 0.75 * box["height"]
    for kind, share in (("touchStart", 0.43), ("touchMove", 0.7), ("touchMove", 1)):
        points = [{"x": box["x"] + share * box["width"], "y": y}]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect(user.headline).to_have_text(headline_at(m=1000))
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    user.settle()
    assert linked(user).m == 1000


def test_a_long_run_says_that_it_redraws_on_release(visit):
    long = LANDING.changed(data=LANDING.data.changed(flights="all"), methods=("mvp", "tracker"))
    user = visit(f"?s={storage.to_token(long)}")
    expect(user.page.get_by_text("redraws when you let go")).to_be_visible()
    user.grab("Miss rate δ")
    user.drag("Miss rate δ", 1)
    expect(user.page.locator(".grid.fill")).to_have_css("opacity", "0.25")
    user.page.mouse.up()
    expect(user.block("groups")).to_contain_text("target 50%")
    expect(user.page.locator(".grid.fill")).to_have_css("opacity", "1")


def test_the_route_answers_only_its_own_visit_with_valid_knobs(visit, server):
    user, other = visit(), visit("?preset=wages")
    token, others = map(token_of, (user, other))

    def ask(token, moves, **headers):
        question = {"token": token, "moves": moves}
        return requests.post(f"{server.url}/live/picture", json=question, headers=headers)

    assert "long flights" in ask(token, {"m": 10}).text
    theirs = ask(others, {"m": 10}).text
    assert "sex = male" in theirs and "long flights" not in theirs
    assert "greater than or equal to 2" in ask(token, {"m": 1}).json()["problem"]
    assert ask(token, {"seed": 1}).status_code == 422
    assert ask(token, [1]).status_code == 400
    assert ask(token, {"m": "1" * 3000}).status_code == 413
    assert ask(token[::-1], {}).status_code == ask(None, {}).status_code == 404
    assert ask(token, {}, Origin=server.url).status_code == 200
    assert ask(token, {}, Origin="http://localhost:1").status_code == 403
    assert ask(token, {}, **{"Sec-Fetch-Site": "same-site"}).status_code == 403
    other.page.close()
    user.settle()
    assert ask(others, {}).status_code == 404


def test_charts_and_knobs_work_behind_a_proxy_that_strips_a_prefix(visit, server):
    with behind_a_prefix(server.url) as (url, strays):
        user = visit(f"{url}how")
        user.click("Explore")
        user.grab("Buckets m")
        user.drag("Buckets m", 1)
        expect(user.headline).to_have_text(headline_at(m=1000))
        user.page.mouse.up()
        user.click("Save and share")
        expect(user.page.locator("code").first).to_contain_text(url.rstrip("/"))
        assert storage.from_json(user.download("Settings (JSON)")).m == 1000
        user.click("Compare")
        expect(user.block("scatter").locator(".js-plotly-plot")).to_be_visible()
        user.page.close()
    assert not strays


def test_the_page_works_where_a_host_does_not_pass_the_scripts_route_on(visit):
    user = visit()
    user.page.route("**/mvp-explorer.js", lambda route: route.fulfill(status=404))
    user.page.reload()
    expect(user.headline).to_have_text(headline_at())
    user.settle()
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.headline).to_have_text(headline_at(m=1000))
    user.page.mouse.up()
    user.settle()
    assert linked(user).m == 1000
