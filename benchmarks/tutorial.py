"""Makes the tutorial's file and takes its pictures: `python -m benchmarks.tutorial`."""

import numpy as np
import pandas as pd
from playwright.sync_api import Page

from tests.pages import driver

_FOLDER = driver.ROOT / "docs" / "tutorial"
_FILE = _FOLDER / "deliveries.csv"
_DAYS = 1000
_ROWS_A_DAY = 6


def deliveries() -> pd.DataFrame:
    """Made-up forecasts, which are poorer on the islands, and far poorer for heavy parcels."""
    random = np.random.default_rng(0)
    rows = _DAYS * _ROWS_A_DAY
    area = random.choice(["city", "country", "islands"], rows, p=[0.55, 0.3, 0.15])
    weight = random.uniform(0.5, 24, rows).round(1)
    forecast = 30 + 8 * (area == "country") + 20 * (area == "islands") + random.normal(0, 3, rows)
    noise = (2 + 2 * (area == "islands")) * np.where(weight > 20, 2.5, 1)
    actual = forecast + noise * random.normal(size=rows)
    table = {
        "date": pd.date_range("2023-01-01", periods=_DAYS).repeat(_ROWS_A_DAY),
        "area": area,
        "weight": weight,
        "forecast": forecast.round(1),
        "actual": actual.round(1),
    }
    return pd.DataFrame(table)


def take_pictures(page: Page) -> None:
    user = driver.Visit(page)

    def save(name: str) -> None:
        page.mouse.move(0, 0)
        user.settle()
        page.screenshot(path=_FOLDER / f"{name}.png")

    user.click("Your own data")
    user.upload(_FILE.name, _FILE.read_bytes())
    save("overview")
    user.click("Weak spots")
    save("weak-spots")
    user.click("Protect")
    save("protected")
    user.click("Present")
    user.click("The data in Explore")
    for _ in range(2):
        user.click("Next →")
    save("talk")


if __name__ == "__main__":
    _FOLDER.mkdir(exist_ok=True)
    deliveries().to_csv(_FILE, index=False, lineterminator="\n")
    with driver.serving() as server, driver.chromium() as browser:
        first_page = browser.new_page(viewport={"width": 1280, "height": 720})
        first_page.set_default_timeout(120_000)
        first_page.goto(server.url)
        take_pictures(first_page)
