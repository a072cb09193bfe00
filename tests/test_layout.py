import ast
import re
from graphlib import TopologicalSorter

import pytest

from tests.conftest import ROOT

# Each place imports only from those before it. A module belongs to the longest name that fits.
ORDER = (
    "mvp_core",
    "datasets",
    "datasets.stream",
    "datasets.source",
    "datasets.download",
    "datasets.reader",
    "datasets.builtin",
    "datasets.upload",
    "datasets.registry",
    "experiments",
    "lessons",
    "views",
    "pages",
    "commands",
)
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ORDER
    for path in (ROOT / folder).rglob("*.py")
}


def imported(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def place(module):
    return max((name for name in ORDER if f"{module}.".startswith(f"{name}.")), key=len)


IMPORTS = {module: set(imported(module)) for module in MODULES}


def test_each_place_imports_only_from_those_before_it():
    upward = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names & MODULES.keys()
        if ORDER.index(place(name)) > ORDER.index(place(module))
    ]
    assert not upward


def test_no_imports_form_a_circle():
    assert MODULES.keys() <= set(TopologicalSorter(IMPORTS).static_order())


@pytest.mark.parametrize(
    ("package", "users"), [("streamlit", {"pages", "commands.cli"}), ("pages", {"pages"})]
)
def test_only_the_pages_know_of_the_dashboard(package, users):
    found = {m for m, names in IMPORTS.items() if package in {n.split(".")[0] for n in names}}
    assert found and {m if m in users else place(m) for m in found} <= users


def test_only_the_launcher_and_load_rounds_reach_upward_by_name():
    """They must, as the app has to stay off the library's import path."""
    app_module = re.compile(r"\b(datasets|experiments|lessons|views|pages|commands)\.\w")
    found = {
        module
        for module, path in MODULES.items()
        if place(module) == "mvp_core"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and app_module.search(str(node.value))
    }
    assert found == {"mvp_core._launcher", "mvp_core.rounds"}
