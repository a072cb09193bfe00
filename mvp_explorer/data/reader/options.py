"""What the user can settle when a file does not say."""

from typing import Literal

from pydantic import Field

from mvp_explorer.data.options import Options


class ReadOptions(Options):
    decimal: Literal["auto", "point", "comma"] = Field(
        "auto", title="Decimal mark", description="Point reads 1,234.5; comma reads 1.234,5."
    )
    date_order: Literal["auto", "dmy", "mdy", "ymd"] = Field(
        "auto", title="Date order", description="dmy reads 03/04/2020 as 3 April; mdy as 4 March."
    )
    separator: Literal["auto", "comma", "semicolon", "tab", "pipe", "spaces"] = Field(
        "auto", title="Separator", description="What stands between the columns."
    )
    encoding: str = Field(
        "auto", title="Encoding", description="For example utf-8, cp1252, cp1250 or mac-roman."
    )
    header_row: int | None = Field(
        None, title="Header row", description="The row with the column names; 0 for none.", ge=0
    )
    dash: Literal["missing", "zero"] = Field(
        "missing", title="A dash means", description="Accountants write “-” for zero."
    )
    fill_blanks: Literal["auto", "always", "never"] = Field(
        "auto",
        title="Fill blank labels",
        description="Whether a blank label or date stands for the one above, as in merged cells.",
    )
    totals: Literal["auto", "drop", "keep"] = Field(
        "auto",
        title="Rows of totals",
        description="Auto leaves them out if the other rows add up to them.",
    )
    sheet: str | None = Field(None, title="Sheet", description="The sheet of a workbook.")
