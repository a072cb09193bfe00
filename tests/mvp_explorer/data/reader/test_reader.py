import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from mvp_core.errors import InputError
from mvp_explorer.data.reader import ReadOptions, read_table
from mvp_explorer.data.source import Context
from mvp_explorer.views.export.summary import summary_json
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log, result_of

LOG = forecast_log()
CLEAN = as_csv(LOG)


def written(write, **options):
    buffer = io.BytesIO()
    write(buffer, **options)
    return buffer.getvalue()


def spelled(number_format, **separators):
    swap = str.maketrans(separators.get("swap", {}))
    columns = {
        name: LOG[name].map(number_format.format).str.translate(swap)
        for name in ("actual", "predicted")
    }
    return LOG.assign(**columns)


ORDINARY = {
    **{code: as_csv(LOG, code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "gbk")},
    **{f"separator {mark!r}": as_csv(LOG, sep=mark) for mark in ";\t| "},
    **{
        f"dates {form}": as_csv(LOG, date_format=form)
        for form in ("%d.%m.%Y", "%m/%d/%y", "%d-%b-%Y", "%B %d, %Y", "%Y-%m-%dT00:00:00Z")
    },
    "mac": as_csv(LOG, "mac_roman", lineterminator="\r"),
    "decimal commas": as_csv(LOG, sep=";", decimal=","),
    "dollars": as_csv(spelled("${:,.2f}")),
    "euros": as_csv(spelled("{:,.2f} €", swap={",": ".", ".": ","}), "cp1252", sep=";"),
    "swiss": as_csv(spelled("CHF {:,.2f}", swap={",": "'"})),
    "full-width digits": as_csv(spelled("{}", swap={"1": "１", "9": "９"})),
    "headers": as_csv(LOG.set_axis([" Date", "region ", "ACTUAL", " Predicted "], axis=1)),
    "title and blanks": b"Forecasts, 2021\n\n" + CLEAN.replace(b"\n2021-03", b"\n\n2021-03"),
    "excel hint": b"sep=;\r\n" + as_csv(LOG, sep=";", lineterminator="\r\n"),
    "newest first": as_csv(LOG[::-1]),
    "xlsx": written(LOG.to_excel, index=False, startrow=2),
    "gzip": gzip.compress(CLEAN),
    "parquet": written(LOG.to_parquet),
}


def figures(result):
    return summary_json(result)["methods"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ORDINARY)
def test_an_ordinary_file_gives_the_clean_result(kind):
    assert figures(result_of(ORDINARY[kind])) == figures(result_of(CLEAN))


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [("cp1250", ["Łódź", "Kraków"]), ("cp1251", ["Москва", "Тверь"]), ("gbk", ["北京", "Zürich"])],
)
def test_other_code_pages_keep_their_names(encoding, towns):
    content = as_csv(LOG.assign(region=towns * (len(LOG) // 2)), encoding)
    assert set(result_of(content).setup.stream.features["region"]) == set(towns)


def test_na_and_codes_stay_text():
    names = [group.name for group in result_of(CLEAN).setup.groups]
    assert names == ["Everyone", "region = 007", "region = NA", "region = Zürich"]


def with_cell(column, value):
    table = LOG.astype(str)
    table.loc[10, column] = value
    return as_csv(table)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_cell("actual", "12O4"), "Row 12, column “actual”: “12O4”"),
        (with_cell("predicted", "inf"), "Row 12, column “predicted”"),
        (with_cell("date", "2021-13-45"), "Row 12, column “date”"),
        (with_cell("region", "a\0b"), "Line 12 .* NUL"),
        (CLEAN.replace(b"2021-01-01", b"2021-01-01\xe9"), "Line 2 is not valid utf-8"),
        (as_csv(LOG[:9]), "Too few rows"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a table"),
        (written(LOG.to_parquet)[:-50], "Parquet"),
        (written(np.save, arr=np.array([{}], dtype=object)), "pickle|objects"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_by_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        result_of(content)


def test_ambiguous_numbers_and_dates_are_named_and_can_be_settled():
    thousands = as_csv(pd.DataFrame({"score": [f"1,{i:03}" for i in range(100, 200)]}), sep=";")
    with pytest.raises(InputError, match=r"ambiguous.*--decimal"):
        result_of(thousands)
    for mark, first in (("point", 1100), ("comma", 1.1)):
        stream = result_of(thousands, reading=ReadOptions(decimal=mark)).setup.stream
        assert stream.sets.scores()[0] == first
    unclear = as_csv(LOG[LOG["date"].dt.day <= 12], date_format="%d/%m/%Y")
    with pytest.raises(InputError, match="--date-order"):
        result_of(unclear)
    dates = result_of(unclear, reading=ReadOptions(date_order="dmy")).setup.stream.identity["date"]
    assert dates[1] == pd.Timestamp("2021-01-02")


def test_left_out_rows_and_near_duplicate_labels_are_reported():
    result = result_of(with_cell("actual", "null"))
    assert len(result.setup.stream) == len(LOG) - 1
    assert any("no value in “actual”" in note for note in result.setup.stream.notes)
    notes = result_of(with_cell("region", "zürich.")).setup.stream.notes
    assert any("“Zürich” and “zürich.”" in note for note in notes)


def test_a_sheet_can_be_chosen():
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as book:
        LOG.to_excel(book, sheet_name="This year", index=False)
        LOG[:200].to_excel(book, sheet_name="Last year", index=False)
    result = result_of(buffer.getvalue(), reading=ReadOptions(sheet="Last year"))
    assert len(result.setup.stream) == 200


def test_limits_are_judged_unpacked():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", b" " * 3 * 2**20)
    repeated = pd.DataFrame({"score": np.zeros(500_000)})
    context = Context(byte_limit=2**20)
    for content in (packed.getvalue(), written(repeated.to_parquet), gzip.compress(b"1\n" * 2**20)):
        assert len(content) < 2**20
        with pytest.raises(InputError, match="Unpacked, the file is larger"):
            read_table(context.add_file("big", content), context)
    with pytest.raises(InputError, match="2,000,000 rows"):
        result_of(b"score\n" + b"1\n" * 2_100_000)


def test_the_five_price_layouts_agree(shared, command):
    files = [path for path in (shared / "data/prices").iterdir() if "AMD" not in path.name]
    results = [command.json("run", path, "--prices", "--group", "weekday") for path in files]
    assert len(results) == 5
    assert all(result["methods"] == results[0]["methods"] for result in results)
