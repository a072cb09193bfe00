import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from mvp_explorer.experiments import storage
from mvp_explorer.lessons.presets import LANDING
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log


def drop(user, name, content):
    transfer = user.page.evaluate_handle(
        """([name, content]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([content], name));
          return transfer;
        }""",
        [name, content],
    )
    user.headline.dispatch_event("dragover", {"dataTransfer": transfer})
    expect(user.page.locator("body[data-file-over]")).to_be_attached()
    user.headline.dispatch_event("drop", {"dataTransfer": transfer})


def test_a_table_or_settings_can_be_dropped_anywhere(visit):
    user = visit()
    drop(user, "log.csv", as_csv(forecast_log(600)).decode())
    expect(user.block("group-list")).to_contain_text("Zürich")
    drop(user, "saved.json", storage.to_json(LANDING.changed(m=7)))
    expect(user.page.get_by_role("textbox", name="Buckets m")).to_have_value("7")


def test_one_finding_stands_above_the_tabs_and_the_error_model_has_a_switch(visit):
    user = visit()
    user.upload("log.csv", as_csv(forecast_log(2000)))
    assert len(user.block("heading").inner_text().strip().splitlines()) == 2
    for note in ("is taken as the actual", "One error model", "search"):
        expect(user.block("notes")).to_contain_text(note)
    for chart in ("groups", "thresholds", "scoreboard"):
        expect(user.block(chart)).to_contain_text("Split + error model")
    switch = user.page.get_by_test_id("stSidebar").get_by_text("Error model", exact=True)
    expect(switch).to_be_in_viewport()
    switch.click()
    expect(user.block("groups")).to_contain_text("Split conformal")
    expect(user.headline).to_contain_text("Zürich")


def test_bounds_of_any_name_can_be_assigned(visit):
    log = forecast_log(600)
    user = visit()
    user.upload("log.csv", as_csv(log.assign(p=log["predicted"] - 40, q=log["predicted"] + 90)))
    user.click("Your file")
    user.choose("Lower prediction", "p")
    expect(user.block("notes")).to_contain_text("need both ends")
    user.choose("Upper prediction", "q")
    expect(user.block("scoreboard")).to_contain_text("Your intervals")


def test_a_refusal_names_controls_and_offers_no_files_of_the_earlier_run(visit):
    user = visit()
    user.upload("log.csv", as_csv(forecast_log(600)))
    expect(user.block("notes")).not_to_contain_text("--")
    user.type("Horizon", "soon")
    expect(user.alert).to_have_text("Horizon must be a valid integer (got soon).")
    user.type("Horizon", "590")
    expect(user.alert).to_contain_text("Shorten the horizon (Horizon")
    user.click("Save and share")
    expect(user.page.get_by_text("Settings (JSON)")).to_be_visible()
    expect(user.page.get_by_text("Report (HTML)")).to_have_count(0)
    user.dismiss()
    user.type("Horizon", "")
    user.click("Save and share")
    assert len(pd.read_csv(io.BytesIO(user.download("Rounds (CSV)")))) == 600


def test_a_stuck_feed_and_the_worst_stretch_can_be_left_out_and_back_undoes_it(visit):
    log = forecast_log(2000)
    log.loc[300:319, "predicted"] = 0
    log.loc[1200:1300, "actual"] += (-1.0) ** log.index[1200:1301] * 1.2 ** np.arange(101)
    user = visit()
    user.upload("log.csv", as_csv(log))
    expect(user.alert).to_contain_text("is 0 in 20 rows: 2021-10-28 to 2021-11-16")
    user.double_click(user.alert.get_by_role("button"))
    assert user.settings.data.leave_out == ("stuck",)
    expect(user.alert).to_have_count(0)
    user.click("Over time")
    stretch = user.block("worst-stretch")
    stretch.locator("summary").click()
    expect(stretch.locator("table")).to_contain_text("2024-06-")  # the wild days
    user.double_click(stretch.get_by_role("button"))
    assert len(user.settings.data.leave_out) == 2
    expect(user.block("notes")).to_contain_text("200 rows left out")
    user.back()
    assert user.settings.data.leave_out == ("stuck",)
