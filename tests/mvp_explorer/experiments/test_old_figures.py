import json

import pytest

from mvp_explorer.data.source import Context
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from tests.conftest import ROOT

# Settings saved at ca760d9, with each method's coverage, worst-group error and mean width there.
LINES = (ROOT / "tests/saved/version-1-figures.jsonl").read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    "entry",
    [*map(json.loads, LINES)],
    ids=lambda e: e["data"] or e["file"]["settings"]["data"]["kind"],
)
def test_settings_of_version_1_that_never_peeked_give_their_old_figures(entry, shared):
    context = Context()
    if entry["data"]:
        context.add_file("", (shared / "data" / entry["data"]).read_bytes())
    migrated = storage.from_json(json.dumps(entry["file"]).encode())
    runs = run(storage.from_token(storage.to_token(migrated)), context).runs
    for name, figures in entry["figures"].items():
        now = runs[name].exported(lambda each: each.summary.figures())
        assert [now["coverage"], now["worst_group_error"], now["mean_width"]] == pytest.approx(
            figures, rel=1e-4
        )
