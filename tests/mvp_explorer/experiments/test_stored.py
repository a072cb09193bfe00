import math
import time
from itertools import count

import pandas as pd
import pytest

from mvp_explorer.data.source import Context
from mvp_explorer.experiments import compare, stored
from mvp_explorer.experiments.paper import overview


def test_a_result_is_computed_once_unless_it_is_asked_for_again(empty_cache):
    runs = count()
    assert [stored.stored("a", lambda: next(runs)) for _ in range(2)] == [0, 0]
    assert stored.stored("a", lambda: next(runs), not_before=time.time() + 1) == 1
    assert stored.stored("a", lambda: next(runs)) == 1
    next(empty_cache.iterdir()).write_text("[1, ")
    assert stored.stored("a", lambda: [math.inf]) == stored.stored("a", pytest.fail) == [math.inf]


def test_other_code_or_another_version_of_the_data_has_another_key(monkeypatch, tmp_path):
    def key():
        return stored.fingerprint.__wrapped__()

    monkeypatch.setattr(stored.datasets, "__path__", [str(tmp_path)])
    (tmp_path / "flights.py").write_text("LONG = 2000")
    keys = {key()}
    (tmp_path / "flights.py").write_text("LONG = 2001")
    keys.add(key())
    monkeypatch.setattr(stored.metadata, "version", lambda library: "99")
    assert len(keys | {key()}) == 3


def test_what_is_read_back_equals_what_was_computed(empty_cache, monkeypatch):
    def trial(name, seed):
        return compare._trial.__wrapped__(name, seed, stored.ANY_AGE, ())

    computed = trial("Stocks", 0), next(overview.all_quickly(Context()))
    monkeypatch.setattr(compare, "_play_trial", pytest.fail)
    monkeypatch.setattr(overview, "quick", pytest.fail)
    assert pd.DataFrame(trial("Stocks", 0)).equals(pd.DataFrame(computed[0]))
    assert next(overview.all_quickly(Context())) == computed[1]
