from playwright.sync_api import expect

from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import SCENARIOS
from mvp_explorer.views.explore.headline import headline_of


def knobs(user):
    sliders = user.block("sliders").get_by_role("slider")
    return [slider.get_attribute("aria-label") for slider in sliders.all()]


def test_a_scenario_is_dragged_edited_and_drawn_many_times(visit):
    user = visit()
    user.click("Scenario")
    expect(user.block("widths")).to_contain_text("Ideal")
    before = user.block("widths").text_content()
    user.grab("Noise of “rainy”")
    user.drag("Noise of “rainy”", 1)
    expect(user.block("widths")).not_to_have_text(before)
    assert user.settings.data == SCENARIOS["Two traits"]
    user.page.mouse.up()
    user.settle()
    assert user.settings.data.traits[0].noise == 10
    user.click("Edit scenario")
    user.double_click(user.page.get_by_role("button", name="Add a trait"))
    user.type("Name of trait 3", "rural")
    expect(user.alert).to_contain_text("is taken")
    user.type("Name of trait 3", "<i>night")
    user.choose("Group of event 1", "<i>night")
    user.type("Rounds", "1000")
    user.dismiss()
    assert [trait.name for trait in user.settings.data.traits] == ["rainy", "rural", "<i>night"]
    expect(user.block("data-sliders")).to_contain_text("<i>night share")
    expect(user.headline).to_have_text(headline_of(run(user.settings)))
    user.click("Many draws")
    expect(user.block("draws")).to_contain_text("Coverage in 200 fresh draws")
    expect(user.headline).to_contain_text("is biased")
    user.click("Flights")
    expect(user.page.get_by_role("radio", name="Overview")).to_be_checked()
    expect(user.page.get_by_role("radio", name="Many draws")).to_have_count(0)


def test_the_knobs_are_those_of_the_methods_that_are_on(visit):
    user = visit("?preset=small-group")
    user.click("Methods")
    user.page.get_by_test_id("stPopoverBody").get_by_text("MVP", exact=True).click()
    user.settle()
    user.dismiss()
    assert knobs(user) == ["Miss rate δ", "ACI step γ", "ACI lookback"]
    before = user.block("scoreboard").text_content()
    user.grab("ACI step γ")
    user.drag("ACI step γ", 1)
    expect(user.block("scoreboard")).not_to_have_text(before)
    user.page.mouse.up()
    user.settle()
    assert user.settings.gamma == 0.5
    user.back()
    user.back()
    assert knobs(user)[:3] == ["Miss rate δ", "Buckets m", "Resolution r"]
