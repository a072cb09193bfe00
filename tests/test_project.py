import ast
import re

import pytest

from experiments.presets import PRESETS
from tests.conftest import ROOT

PAGE_LIBRARIES = {"streamlit", "plotly"}
FORBIDDEN = {
    "mvp_core": {"datasets", "experiments", "pages", "commands", "sklearn", *PAGE_LIBRARIES},
    "datasets": {"experiments", "pages", "commands", *PAGE_LIBRARIES},
    "experiments": {"pages", "commands", *PAGE_LIBRARIES},
    "pages/_charts": {"commands", "streamlit"},
    "commands": {"streamlit"},
}
MANUAL = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_imports_go_one_way(layer):
    names = {name.split(".")[0] for path in (ROOT / layer).rglob("*.py") for name in imported(path)}
    assert names and not names & FORBIDDEN[layer]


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
