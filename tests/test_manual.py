import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mvp_explorer.lessons.presets import PRESETS
from tests.conftest import ROOT

MANUAL = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


@pytest.fixture
def beside_the_tutorials_file(tmp_path, monkeypatch):
    shutil.copy(ROOT / "docs/tutorial/deliveries.csv", tmp_path)
    monkeypatch.chdir(tmp_path)


def test_the_tutorials_commands_print_what_they_say(command, beside_the_tutorials_file):
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    steps = re.findall(r"^\$ mvp-explorer (.*)\n(.*)", text, re.M)
    assert len(steps) == text.count("$ mvp-explorer") > 0
    for arguments, promised in steps:
        assert promised in command(*shlex.split(arguments))
    assert "weight &gt; 20" in Path("talk.html").read_text("utf-8")
    ranges = pd.read_csv("ranges.csv").query("phase == 'scored' and weight > 20")
    inside = ranges.actual.between(ranges.adaptive_lower, ranges.adaptive_upper).mean()
    assert f"Adaptive MVP now covers {inside:.0%} of the heavy parcels" in text


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["README.md", "docs/tutorial.md", "docs/library.md", "docs/python.md"]
)
def test_the_examples_print_what_they_say(page, capsys, beside_the_tutorials_file, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))
    exec(code, {})
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and capsys.readouterr().out.splitlines() == promised


def test_the_manuals_links_lead_somewhere():
    links = [(p, link) for p in MANUAL for link in re.findall(r"\]\((.*?)\)", p.read_text("utf-8"))]
    presets = {name for _, link in links for name in re.findall(r"preset=([^&]*)", link)}
    assert presets and presets <= PRESETS.keys()
    for page, link in links:
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors_of(target)), (page, link)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
