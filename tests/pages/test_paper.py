import pytest
from mvp_explorer.datasets.sorted_scores import Sorted
from playwright.sync_api import expect

from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.explore.headline import headline_of


def test_the_paper_page_runs_stops_and_opens_in_explore(visit):
    user = visit("paper")
    expect(user.headline).to_contain_text("2 of 3 experiments reproduce")
    user.page.get_by_role("button", name="Recompute").click()
    expect(user.headline).to_contain_text("recomputed now")
    expect(user.headline).to_contain_text("2 of 3 experiments reproduce")
    user.click("1 Regression")
    expect(user.headline).to_contain_text("Reproduced")
    user.click("Full")
    user.page.get_by_role("button", name="Start").click()
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("of 500 trials")
    user.click("Cancel")
    expect(user.page.get_by_role("button", name="Start")).to_be_visible()
    user.click("Quick")
    user.click("← All nine")
    user.click("8 Sorted scores")
    expect(user.block("checks")).to_contain_text("1.839")
    user.click("Open in Explore")
    opened = run(Settings(data=Sorted(), normalize=False))
    expect(user.headline).to_have_text(headline_of(opened))


@pytest.mark.parametrize("path", ["", "paper"])
def test_a_shift_between_states_takes_one_file_for_each(visit, shared, path):
    user = visit(path)
    if path:
        user.click("1 Regression")
        user.choose("Experiment", "5. An unknown shift between states")
    else:
        user.click("More data")
        user.choose("Data set", "Income in a new region")
    user.choose("Data from", "A file")
    for name in ("tx2018.csv", "ma2018.csv"):
        user.upload(name, (shared / "data/acs" / name).read_bytes())
    expect(user.page.get_by_text("Texas, the scored rounds from Massachusetts")).to_be_visible()
    expect(user.alert).to_have_count(0)
