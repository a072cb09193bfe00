import io
from itertools import combinations

import pandas as pd
from playwright.sync_api import expect

from mvp_core.methods.registry import METHODS
from mvp_explorer.data.registry import data_set
from mvp_explorer.experiments.compare import built_in


def test_compare_opens_on_a_picture_and_leads_to_every_run(visit):
    user = visit("compare")
    expect(user.headline).to_contain_text("Flights: ")
    scatter = user.block("scatter")
    expect(scatter).to_contain_text("Split conformal = weighted split")
    scatter.locator(".point").last.hover(force=True)
    expect(scatter.locator(".hovertext")).to_contain_text("Mean width: ")
    assert user.download("PNG").startswith(b"\x89PNG")
    assert b"Adaptive MVP" in user.download("SVG")
    user.click("Lowest stretch")
    user.click("Drifting or jumping noise")
    expect(user.headline).to_contain_text("narrowest that holds up in every stretch; MVP falls to")
    user.click("Every figure")
    runs = pd.read_csv(io.BytesIO(user.download("CSV")))
    assert len(runs) == len(built_in()) * len(METHODS) * 5
    user.click("Mean width")
    expect(user.page.locator(".league th").nth(1)).to_have_text("Flightsminutes")
    user.page.locator("[data-action='open:pogo:Sorted scores']").click()
    expect(user.block("scoreboard")).to_contain_text("POGO")
    expect(user.page.get_by_text("the median of 5 seeds")).to_be_visible()
    assert user.settings.data.kind == "sorted"


def test_a_click_on_a_dot_opens_its_run_and_back_returns(visit):
    user = visit("compare?compare-data=Regression")
    user.block("scatter").locator(".point").last.click(force=True)
    expect(user.block("scoreboard")).to_be_visible()
    assert user.settings.data == data_set("regression")
    user.back()
    expect(user.headline).to_contain_text("Regression: ")


def test_no_label_covers_another_on_any_data_set(visit):
    user = visit("compare")
    labels = user.block("scatter").locator(".annotation-text")
    for view in ("Lowest group", "Lowest stretch"):
        user.click(view)
        for name in built_in():
            user.page.get_by_text(name, exact=True).click()
            expect(user.block("scatter").locator("h4")).to_contain_text(f"{name}: ")
            boxes = labels.evaluate_all("all => all.map((label) => label.getBoundingClientRect())")
            assert len(boxes) > 5
            for a, b in combinations(boxes, 2):
                across = min(a["right"], b["right"]) - max(a["left"], b["left"])
                down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
                # A text's box is a third higher than its letters.
                assert across < 1 or down < a["height"] / 3, (view, name)
