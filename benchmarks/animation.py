"""Records the README's animation from the real page: `python -m benchmarks.animation`."""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tests.pages import driver

_PATH = driver.ROOT / "docs" / "explore.gif"
_WINDOW = (1280, 720)
_SHOWN = (960, 540)
# Each drag has a view, a knob, and how far along the knob it goes.
_DRAGS = (("Overview", "Miss rate δ", 0.6), ("Calibration", "Buckets m", 1.0))
_STEPS = 6  # pictures on the way there
_STEP_MS = 220
_REST_MS = 1500
_COLOURS = 160


def record(view: str, knob: str, furthest: float) -> list[Image.Image]:
    with driver.serving() as server, driver.chromium() as browser:
        page = browser.new_page(viewport={"width": _WINDOW[0], "height": _WINDOW[1]})
        page.goto(server.url)
        user = driver.Visit(page)
        user.click(view)
        expect(page.locator(".knob .curve svg")).to_have_count(4, timeout=120_000)
        start = page.get_by_role("slider", name=knob).evaluate("s => s.value / s.max")
        shots = [page.screenshot()]
        user.grab(knob)
        for share in np.linspace(start, furthest, _STEPS + 1)[1:]:
            with page.expect_response("**/live/picture"):
                user.drag(knob, share)
            user.settle()
            shots.append(page.screenshot())
    pictures = (Image.open(io.BytesIO(shot)).convert("RGB") for shot in shots)
    return [picture.resize(_SHOWN, Image.Resampling.LANCZOS) for picture in pictures]


def there_and_back(pictures: list[Image.Image]) -> list[Image.Image]:
    """In one palette, so that a frame holds only what has changed."""
    palette = pictures[0].quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    there = [picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures]
    return there + there[-2:0:-1]


if __name__ == "__main__":
    first, *rest = (frame for drag in _DRAGS for frame in there_and_back(record(*drag)))
    pauses = [_REST_MS, *[_STEP_MS] * (_STEPS - 1)] * 2 * len(_DRAGS)
    first.save(_PATH, save_all=True, append_images=rest, duration=pauses, loop=0)
    print(f"{_PATH}: {_PATH.stat().st_size / 1000:.0f} kB")
