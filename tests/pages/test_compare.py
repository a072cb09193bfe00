import io

import pandas as pd
from playwright.sync_api import expect

from experiments.compare import built_in
from mvp_core.registry import METHODS


def test_compare_opens_on_a_picture_and_leads_to_every_run(visit):
    user = visit("compare")
    expect(user.headline).to_contain_text("Flights: ")
    expect(user.page.locator(".dot.best")).to_have_count(1)
    user.click("Lowest stretch")
    user.click("Jumping noise")
    expect(user.headline).to_contain_text("narrowest that holds up in every stretch; MVP falls to")
    user.click("Every figure")
    runs = pd.read_csv(io.BytesIO(user.download("CSV")))
    assert len(runs) == len(built_in()) * len(METHODS) * 5
