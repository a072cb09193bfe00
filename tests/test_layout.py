import ast
import os
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.conftest import ROOT

# Each place imports only from those before it. A module belongs to the longest name that fits.
ORDER = (
    "mvp_core.errors",
    "mvp_core._support",
    "mvp_core.timing",
    "mvp_core.groups",
    "mvp_core.scores",
    "mvp_core.methods",
    "mvp_core.engine",
    "mvp_core.evaluation",
    "mvp_core.estimators",
    "mvp_core",
    "mvp_explorer.folders",
    "mvp_explorer.data",
    "mvp_explorer.data.stream",
    "mvp_explorer.data.source",
    "mvp_explorer.data.scenario",
    "mvp_explorer.data.download",
    "mvp_explorer.data.reader",
    "mvp_explorer.data.census",
    "mvp_explorer.data.models",
    "mvp_explorer.data.upload",
    "mvp_explorer.plugins",
    "mvp_explorer.datasets",
    "datasets",
    "mvp_explorer.data.registry",
    "mvp_explorer.plugins.decorators",
    "mvp_explorer.experiments",
    "mvp_explorer.lessons",
    "mvp_explorer.views",
    "mvp_explorer.api",
    "mvp_explorer.dashboard",
    "mvp_explorer.commands",
    "mvp_explorer",
    "pages",
)
LOAD_ROUNDS = ("mvp_core.rounds", "mvp_explorer.experiments.rounds")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("mvp_core", "mvp_explorer", "datasets", "pages")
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


def is_within(module, package):
    return f"{module}.".startswith(f"{package}.")


def place(module):
    return max((name for name in ORDER if is_within(module, name)), key=len)


def users_of(package):
    return {
        module
        for module, names in IMPORTS.items()
        if any(is_within(name, package) for name in names)
    }


IMPORTS = {module: set(imported(module)) for module in MODULES}


def test_each_place_imports_only_from_those_before_it_but_for_load_rounds():
    upward = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names & MODULES.keys()
        if ORDER.index(place(name)) > ORDER.index(place(module))
    ]
    assert upward == [LOAD_ROUNDS]


def test_no_imports_form_a_circle():
    at_import = IMPORTS | {LOAD_ROUNDS[0]: set()}
    assert MODULES.keys() <= set(TopologicalSorter(at_import).static_order())


@pytest.mark.parametrize(
    ("package", "others"),
    [("streamlit", {"mvp_explorer.commands.cli"}), ("mvp_explorer.dashboard", set())],
)
def test_only_the_dashboard_and_its_pages_know_of_it(package, others):
    assert set(map(place, users_of(package) - others)) == {"mvp_explorer.dashboard", "pages"}


def test_data_sets_are_reached_through_the_registry_and_pages_are_never_imported():
    assert users_of("mvp_explorer.datasets") == {
        "mvp_explorer.data.registry",
        "mvp_explorer.experiments.stored",  # which reads their files
    }
    assert not users_of("datasets") | users_of("pages")


BESIDE_HUGGING_FACE = """
import subprocess, sys
path = list(sys.path)
import datasets, mvp_explorer
assert not {"streamlit", "numpy"} & sys.modules.keys()
subprocess.Popen.__init__ = None
from mvp_core import load_rounds
assert len(load_rounds("sorted")) == 5283
assert "streamlit" not in sys.modules
assert sys.modules["datasets"].OWNER == "Hugging Face"
assert sys.path == path
"""


def test_the_app_is_an_ordinary_package_beside_another_called_datasets(tmp_path):
    (tmp_path / "datasets").mkdir()
    (tmp_path / "datasets/__init__.py").write_text("OWNER = 'Hugging Face'")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (ROOT, tmp_path)))}
    subprocess.run([sys.executable, "-c", BESIDE_HUGGING_FACE], env=environment, check=True)
