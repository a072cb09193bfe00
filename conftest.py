"""For the tests and the docstrings' examples alike."""

import pytest

from mvp_explorer.plugins.methods import OWN_METHODS
from mvp_explorer.plugins.sources import OWN_SOURCES


@pytest.fixture(autouse=True)
def _without_earlier_plugins():
    yield
    OWN_METHODS.clear()
    OWN_SOURCES.clear()
