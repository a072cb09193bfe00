"""Tables as spreadsheets and other programs lay them out."""

import gzip
import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mvp_core.errors import InputError
from mvp_explorer.data.reader import ReadOptions, Table, read_table
from mvp_explorer.data.reader.formatted_numbers import formatted_numbers
from mvp_explorer.data.source import Context
from tests.mvp_explorer.data.forecasts import as_csv

_DRAWS = np.random.default_rng(0).uniform(50, 150, (120, 2)).round(2)
PANEL = pd.DataFrame(
    {
        "date": pd.date_range("2021-01-04", periods=20).strftime("%Y-%m-%d").repeat(6),
        "region": np.tile(np.repeat(["North", "South", "West"], 2), 20),
        "product": ["Tea", "Coffee"] * 60,
        "actual": _DRAWS[:, 0],
        "predicted": _DRAWS[:, 1],
    }
)
AMOUNTS = ["actual", "predicted"]


def table_of(content, **options):
    context = Context()
    content = as_csv(content) if isinstance(content, pd.DataFrame) else content
    return read_table(context.add_file("log", content), context, ReadOptions(**options))


def assert_holds(table, expected):
    for name, column in expected.items():
        read = table.numbers(name) if name in AMOUNTS else table.labels(table.find(name))
        assert read.dropna().tolist() == column.dropna().tolist(), name
        assert read.isna().tolist() == column.isna().tolist(), name


def arranged(*keys):
    return PANEL.sort_values(list(keys), kind="stable", ignore_index=True)


def written_once(frame, *keys):
    """As a spreadsheet saves merged cells."""
    blanked, changed = frame.copy(), pd.Series(False, frame.index)
    for key in keys:
        changed |= frame[key] != frame[key].shift()
        blanked[key] = frame[key].where(changed)
    return blanked


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(frame, **options):
    packed = io.BytesIO()
    frame.to_excel(packed, **options)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("frame", "keys"),
    [
        (PANEL, ["date"]),
        (PANEL, ["date", "region"]),
        (PANEL, ["region"]),
        (PANEL.drop([3, 8, 9, 50]), ["date"]),
        (arranged("region").drop([3, 50, 51]), ["region"]),
        (arranged("region", "product").iloc[:, [1, 2, 0, 3, 4]], ["region", "product"]),
    ],
    ids=["dates", "nested", "second", "uneven dates", "uneven second", "leading"],
)
def test_labels_written_once_are_filled_with_a_note(frame, keys):
    table = table_of(written_once(frame, *keys))
    assert_holds(table, frame)
    assert sum("filled from above" in note for note in table.notes) == len(keys)
    assert_holds(
        table_of(written_once(frame, *keys), fill_blanks="never"), written_once(frame, *keys)
    )


def at_random(column, share):
    gone = np.random.default_rng(1).random(len(column)) < share
    return column.mask(gone & (column.index > 0))


DAILY = PANEL.assign(date=pd.date_range("2021-01-01", periods=120).strftime("%Y-%m-%d"))
HOLIDAYS = pd.Series({0: "New Year", 45: "Carnival", 93: "Easter"}).reindex(DAILY.index)


@pytest.mark.parametrize(
    "frame",
    [
        *(PANEL.assign(region=at_random(PANEL.region, s)).iloc[:, 1:] for s in (0.05, 0.5, 0.9)),
        *(DAILY.assign(date=at_random(DAILY.date, share)) for share in (0.05, 0.5)),
        PANEL.assign(actual=at_random(PANEL.actual, 0.5))[AMOUNTS],
        DAILY.assign(region=HOLIDAYS),
        DAILY.assign(holiday=HOLIDAYS)[["holiday", *DAILY]],
    ],
)
def test_blanks_that_are_missing_stay_missing(frame):
    assert_holds(table_of(frame), frame)


def test_merged_cells_are_filled_however_few():
    book = openpyxl.load_workbook(io.BytesIO(workbook(PANEL, index=False, startrow=1, startcol=1)))
    book.active.merge_cells("C5:C6")
    book.active["C9"] = None
    book.save(packed := io.BytesIO())
    assert_holds(table_of(packed.getvalue()), PANEL.assign(region=PANEL.region.drop(6)))
    assert_holds(table_of(workbook(PANEL.set_index(["date", "region", "product"]))), PANEL)


def with_totals(frame, keys, **labels):
    sums = frame.groupby(keys, as_index=False)[AMOUNTS].sum().round().assign(**labels)
    order = [key for key in keys if key != "product"]
    return pd.concat([frame, sums]).sort_values(order, kind="stable", ignore_index=True)


GRAND = PANEL[AMOUNTS].sum().to_frame().T


@pytest.mark.parametrize(
    "frame",
    [
        *(
            with_totals(PANEL, ["date"], region=word, product="any")
            for word in ("TOTAL", "Gesamt", "All regions", "Sub-total", "Daily total", None)
        ),
        with_totals(PANEL, ["date", "region"], product="Total"),
        with_totals(
            with_totals(PANEL, ["date", "region"], product="Total"),
            ["date", "product"],
            region="Total",
        ),
        written_once(with_totals(PANEL, ["date", "region"], product="Summe"), "date", "region"),
        pd.concat([GRAND.assign(date="2021 Total"), PANEL])[PANEL.columns],
        pd.concat([written_once(PANEL, "date"), GRAND]),
    ],
)
def test_totals_are_left_out_with_a_note(frame):
    table = table_of(frame)
    assert_holds(table, PANEL)
    assert any(f"{len(frame) - len(PANEL)} row" in n and "totals" in n for n in table.notes)


def test_a_label_alone_does_not_make_a_total():
    for name in ("Total", "Total Wine", "All Saints"):
        assert len(table_of(PANEL.replace("West", name)).cells) == len(PANEL)
    company = PANEL.replace("West", "Total")
    assert "--totals drop" in table_of(company).notes[0]
    assert len(table_of(company, totals="drop").cells) == 80
    assert len(table_of(with_totals(PANEL, ["date"], region="Total"), totals="keep").cells) == 140


@pytest.mark.parametrize("save", [as_csv, lambda frame: workbook(frame, index=False)])
@pytest.mark.parametrize("dash", ["-", " $ -   ", "– €"])
def test_a_dash_is_missing_until_it_is_said_to_be_zero(dash, save):
    content = save(
        PANEL.assign(actual=PANEL.actual.astype(object).mask(PANEL.index % 4 == 0, dash))
    )
    table = table_of(content)
    assert table.numbers("actual").isna().sum() == 30
    assert "--dash zero" in table.notes_on("actual")[0]
    assert (table_of(content, dash="zero").numbers("actual") == 0).sum() == 30


@pytest.mark.parametrize("word", ["EMPTY", "no data", "k.A.", "#REF!", ":", "TBD"])
def test_a_word_among_numbers_is_missing_with_a_note(word):
    table = table_of(PANEL.assign(actual=PANEL.actual.astype(object).mask(PANEL.index == 7, word)))
    assert_holds(table, PANEL.assign(actual=PANEL.actual.drop(7)))
    assert table.notes_on("actual") == [f"“{word}” in “actual” was read as missing (row 9)."]
    with pytest.raises(InputError, match="Row 2, column “region”"):
        table.numbers("region")


BODY = as_csv(PANEL[["date", "actual", "predicted"]].assign(a=1.5, b=2.5), header=False)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("date,N,,S,\n,y,f,y,f", "date|N y|N f|S y|S f"),
        (",N,,S,\ndate,y,f,y,f", "date|N y|N f|S y|S f"),
        ("Sales in 2021\n,N,N,S,S\ndate,y,f,y,f", "date|N y|N f|S y|S f"),
        ("Ticker,N,N,S,S\nPrice,y,f,y,f\nDate,,,,", "Date|N y|N f|S y|S f"),
        ("Price,y,y,f,f\nTicker,N,S,N,S\nDate,,,,", "Date|y N|y S|f N|f S"),
        (
            ",y,y,y,y\n,0.8,0.8,0.9,0.9\n,lo,hi,lo,hi",
            "column 1|y 0.8 lo|y 0.8 hi|y 0.9 lo|y 0.9 hi",
        ),
        (",y,y,y,y\n,0.05,0.5,0.9,0.95", "column 1|y 0.05|y 0.5|y 0.9|y 0.95"),
        ("date,y,f,a,b\n,MW,MW,°C,%", "date|y|f|a|b"),
        ("shop,Jan-20,Feb-20,Mar-20,Apr-20", "shop|Jan-20|Feb-20|Mar-20|Apr-20"),
        (",Our shops,,,\ndate,y,f,a,b", "date|y|f|a|b"),
    ],
)
def test_stacked_headers_are_joined_where_one_row_is_not_enough(header, names):
    table = table_of(header.encode() + b"\n" + BODY)
    assert table.columns == names.split("|")
    assert len(table.cells) == len(PANEL)


@pytest.mark.parametrize("save", [pd.DataFrame.to_parquet, lambda f: f.to_csv().encode(), workbook])
def test_either_part_finds_a_column_if_it_is_unique(save):
    columns = pd.MultiIndex.from_tuples([("Close", "AAA"), ("Close", "BBB"), ("Volume", "AAA")])
    frame = pd.DataFrame(_DRAWS[:, [0, 1, 1]], pd.Index(DAILY.date, name="Date"), columns)
    table = table_of(save(frame))
    found = [table.find(name) for name in ("date", "bbb", "Volume", "AAA Close", "Close (2)")]
    assert found == ["Date", "Close BBB", "Volume AAA", "Close AAA", "Close BBB"]
    with pytest.raises(InputError, match="any of Close AAA, Close BBB"):
        table.find("Close")


RECORDS = PANEL.to_dict("records")
WRAPPED = {
    **{
        f"json {orient}": PANEL.to_json(orient=orient, indent=2).encode()
        for orient in ("records", "columns", "index", "split", "table")
    },
    "json lines": PANEL.to_json(orient="records", lines=True).encode(),
    "json utf-16": json.dumps(RECORDS).encode("utf-16"),
    "json lists": json.dumps(PANEL.to_dict("list")).encode(),
    "json rows": json.dumps([list(PANEL), *PANEL.to_numpy().tolist()]).encode(),
    "json reply": json.dumps({"status": "ok", "response": {"n": 120, "data": RECORDS}}).encode(),
    "json nested": json.dumps([{"row": record} for record in RECORDS]).encode(),
    "json gzipped": gzip.compress(json.dumps(RECORDS).encode()),
    "zip from a Mac": zipped(
        {"x/": "", "x/.DS_Store": "x", "__MACOSX/x/._a.csv": "x", "x/a.csv": as_csv(PANEL)}
    ),
    "zip with papers": zipped({"README.txt": "Hello", "a.pdf": "%PDF", "a.csv": as_csv(PANEL)}),
    "zipped workbook": zipped({"a.xlsx": workbook(PANEL, index=False)}),
}


@pytest.mark.parametrize("kind", WRAPPED)
def test_json_and_zips_give_the_table_within(kind):
    assert_holds(table_of(WRAPPED[kind]), PANEL)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'[{"a": 1},\n{"a": 2', "Line 2, .* not valid JSON"),
        (b'{"name": "x", "version": 1}', "holds no table"),
        (b"[" * 100_000, "holds no table"),
        (zipped({"a.csv": "x", "b.csv": "y"}), r"several files \(a.csv, b.csv\)"),
        (zipped({"x/": ""}), "holds no table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_holds_no_single_table_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        table_of(content)


def test_names_in_brackets_are_no_json():
    assert table_of(as_csv(PANEL.rename(columns="[{}]".format))).columns[0] == "[date]"


CELLS = ["", "NA", "7", "-3", "007", "1.5", "1,5", "1.234", "1,234", "1,234.5", "2e3", "0.250", "-"]


@given(
    cells=st.lists(st.sampled_from(CELLS), min_size=1, max_size=3),
    other=st.sampled_from(["1", "1.5", "1,5"]),
    decimal=st.sampled_from(["auto", "point", "comma"]),
    points=st.booleans(),
)
def test_the_quick_reading_agrees_with_the_careful_one(cells, other, decimal, points):
    options = ReadOptions(decimal=decimal)
    table = Table(pd.DataFrame({"a": cells, "b": other}), options, points_are_decimal=points)
    quick = table.plain_numbers(["a", "b"])
    for name in quick:
        careful, _ = formatted_numbers(table.cells[name], options, None, table._usual_mark)
        pd.testing.assert_series_equal(quick[name], careful)
