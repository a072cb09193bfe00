"""A seeded walk through Explore. `MVP_WALK_STEPS` makes it longer, and `MVP_WALK_SEED` another."""

import os
import random

import pytest
from playwright.sync_api import expect

from mvp_core.errors import InputError
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.faults import APOLOGY
from mvp_explorer.experiments.run import run
from mvp_explorer.views.explore.focus import Focus, View
from mvp_explorer.views.explore.page import MANY_DRAWS, VIEWS
from tests.pages.driver import ROOT

STEPS = int(os.environ.get("MVP_WALK_STEPS", 20))
SEED = int(os.environ.get("MVP_WALK_SEED", 0))
FILE = ROOT / "docs/tutorial/deliveries.csv"
MENUS = ("More data", "Methods", "More settings", "Edit groups", "Save and share")


class Walker:
    """Its steps that only look come first, and then those that may change the settings."""

    def __init__(self, user, rng):
        self.user = user
        self.rng = rng
        self.page = user.page
        self.first_entry = self.entry()
        self.looks = (
            self.menu,
            self.tab,
            self.file_menu,
            self.follow,
            self.other_page,
            user.reload,
        )
        self.changes = (self.knob, self.field, self.file_option, self.group, self.spot, self.data)

    def entry(self):
        return self.page.evaluate("navigation.currentEntry.index")

    def press(self, targets):
        """One of them, by a click or by a double click."""
        if visible := targets.locator("visible=true").all():
            target = self.rng.choice(visible)
            if self.rng.random() < 0.5:
                self.user.double_click(target)
            else:
                target.click()
                self.user.settle()
        return bool(visible)

    def named(self, text):
        return self.page.get_by_text(text, exact=True)

    def menu(self):
        self.press(self.named(self.rng.choice(MENUS)))
        self.user.dismiss()

    def tab(self):
        name = self.rng.choice([name for name in VIEWS if name != MANY_DRAWS])
        self.press(self.page.get_by_role("radio", name=name, exact=True))

    def open_more(self):
        more = self.named("More").locator("visible=true")
        if not more.count():
            self.press(self.named("Your file"))
        return self.press(more)

    def file_menu(self):
        self.open_more()
        self.user.dismiss()

    def follow(self):
        self.press(self.page.locator("[data-action^=follow]"))

    def other_page(self):
        self.user.click("Learn")
        self.user.click("Explore")

    def knob(self):
        label, values = self.rng.choice(
            [("Buckets m", (1, 10, 80)), ("Miss rate δ", (0.05, 0.2, 2))]
        )
        self.user.type(label, str(self.rng.choice(values)))

    def field(self):
        self.user.click("More settings")
        if self.rng.random() < 0.5:
            self.user.type("Warm-up rounds", self.rng.choice(["", "300", "99999", "x"]))
        else:
            self.press(self.named(self.rng.choice(["Jitter the scores", "Normalized MVP"])))
        self.user.dismiss()

    def file_option(self):
        if self.open_more():
            self.user.type("Floor", self.rng.choice(["", "0", "1e9"]))
        self.user.dismiss()

    def group(self):
        if self.rng.random() < 0.5:
            self.press(self.page.locator(".group-list [role=switch]"))
            return
        self.user.click("Edit groups")
        self.press(self.named(self.rng.choice(["Add", "Edit"])))
        self.press(self.page.locator(".splits button").or_(self.named("Remove this group")))
        self.user.dismiss()

    def spot(self):
        self.press(self.named("Weak spots"))
        self.press(self.page.locator(".spots button"))
        self.press(self.named("‹ All weak spots"))

    def data(self):
        self.press(self.page.locator("[data-action^=choose]").or_(self.named("Error model")))

    def back(self):
        if self.entry() > self.first_entry:
            self.user.back()
        while "/learn" in self.page.url:
            self.user.back()


def check_figures(user, context):
    """They are those of the address, or else the page says why there are none."""
    try:
        result = run(user.settings, context)
    except InputError as error:
        expect(user.page.locator(".st-key-messages")).to_contain_text(str(error)[:30])
        expect(user.page.locator(".grid.fill:not(.earlier)")).to_have_count(0)
        return
    name = user.address("view") or "Overview"
    expect(user.page.get_by_role("radio", name=name, exact=True)).to_be_checked()
    followed = user.page.locator("[data-action^=follow][aria-pressed=true]")
    group = followed.get_attribute("data-action").partition(":")[2] if followed.count() else None
    focus = Focus(result, View(followed=group))
    expect(user.headline).to_have_text(" ".join(VIEWS[name].headline(focus)))


@pytest.mark.parametrize("with_file", [False, True])
def test_no_step_shows_a_fault_a_changed_setting_or_another_runs_figures(visit, with_file):
    rng = random.Random(2 * SEED + with_file)
    context = Context()
    user = visit()
    if with_file:
        context.add_file(FILE.name, FILE.read_bytes())
        user.upload_file(FILE)
    walker = Walker(user, rng)
    for number in range(STEPS):
        before = user.settings
        step = rng.choice([*walker.looks, *walker.changes, walker.back, walker.back])
        print(number, step.__name__, user.page.url)
        step()
        assert step not in walker.looks or user.settings == before
        assert APOLOGY not in user.page.inner_text("body")
        check_figures(user, context)
        if with_file and not user.settings.data.private and rng.random() < 0.5:
            user.click("Your own data")
