import pandas as pd

from mvp_explorer.views.export.tables import to_csv


def test_a_missing_label_or_date_is_written_as_a_blank():
    table = pd.DataFrame(
        {
            "shop": pd.Categorical(["kiosk", None]),
            "date": pd.to_datetime(["2024-01-31", None]),
            "note": ["nan", None],
        }
    )
    lines = to_csv(table).decode("utf-8-sig").splitlines()
    assert lines[1:] == ['"kiosk","2024-01-31","nan"', ",,"]
