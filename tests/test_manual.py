import re

import pytest

from lessons.presets import PRESETS
from tests.conftest import ROOT

MANUAL = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_examples_print_what_they_say(page, capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S))
    exec(code, {})
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and capsys.readouterr().out.splitlines() == promised


def test_the_manuals_links_lead_somewhere():
    links = [(p, link) for p in MANUAL for link in re.findall(r"\]\((.*?)\)", p.read_text("utf-8"))]
    presets = {link.partition("preset=")[2] for _, link in links if "preset=" in link}
    assert presets and presets <= PRESETS.keys()
    assert all(
        (p.parent / link.partition("#")[0]).exists() for p, link in links if "://" not in link
    )
