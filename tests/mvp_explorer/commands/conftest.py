import pandas as pd
import pytest


@pytest.fixture
def cases(shared):
    return shared / "data/cases"


@pytest.fixture
def run(command, cases, tmp_path):
    """The JSON, with the exported rounds and the notes as one text."""

    def play(file, *flags):
        out = tmp_path / "rounds.csv"
        result = command.json("run", cases / file, "--method", "split", "--out", out, *flags)
        return result | {
            "table": pd.read_csv(out, low_memory=False),
            "said": " ".join(result["notes"]),
        }

    return play
