import json

import pytest

from mvp_core.errors import InputError
from mvp_explorer.data.registry import SOURCES
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.plugins.loading import load_plugin
from tests.conftest import ROOT

SAVED = ROOT / "tests/saved"  # written by released versions; never regenerate


def is_within(stored, loaded):
    if isinstance(stored, dict):
        return all(is_within(value, loaded[name]) for name, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(loaded) and all(map(is_within, stored, loaded))
    return stored == loaded


@pytest.mark.parametrize(("version", "count"), [(1, 10), (2, 4), (3, 3), (4, 1), (5, 2)])
def test_what_a_release_stored_opens_whole(version, count):
    load_plugin(ROOT / "examples/mine.py")
    entries = [
        json.loads(line)
        for line in (SAVED / f"version-{version}.jsonl").read_text("utf-8").splitlines()
    ]
    assert len(entries) == count
    for entry in entries:
        settings = storage.from_json(json.dumps(entry["file"]).encode())
        assert is_within(entry["file"]["settings"], settings.model_dump(mode="json"))
        assert storage.from_token(entry["link"]) == settings


@pytest.mark.parametrize(
    "settings", [*PRESETS.values(), *(Settings().with_data(kind()) for kind in SOURCES.values())]
)
def test_settings_survive_a_file_and_a_link(settings):
    assert storage.from_json(storage.to_json(settings).encode()) == settings
    assert storage.from_token(storage.to_token(settings)) == settings


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (f'"version": {storage.VERSION}', '"version": 99', "version 99"),
        ('"m": 40', '"m": 1', "m: must be greater"),
        ('"regression"', '"tea leaves"', "data set must be one of"),
        ("{", "", "not valid JSON"),
    ],
)
def test_a_broken_file_is_explained(old, new, message):
    with pytest.raises(InputError, match=message):
        storage.from_json(storage.to_json(Settings()).replace(old, new).encode())


@pytest.mark.parametrize("token", ["", "ü", storage.to_token(Settings())[:-9]])
def test_a_broken_link_is_explained(token):
    with pytest.raises(InputError, match="link is broken"):
        storage.from_token(token)
