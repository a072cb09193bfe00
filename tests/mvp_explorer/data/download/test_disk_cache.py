import pandas as pd

from mvp_explorer.data.download import disk_cache


def test_a_full_cache_drops_its_own_entries_and_nobody_elses(empty_cache, monkeypatch):
    monkeypatch.setattr(disk_cache, "MAX_BYTES", 100)
    empty_cache.mkdir()
    theirs = {"sales-2024.parquet", "garch-results.parquet", f"backup-{'a' * 24}.parquet"}
    for name in theirs:
        (empty_cache / name).write_bytes(bytes(1000))
    disk_cache.cached_table("garch", b"key", lambda: pd.DataFrame({"x": range(100)}))
    assert {path.name for path in empty_cache.iterdir()} == theirs
