"""All that a user can say about their own table."""

from datetime import date
from typing import Literal

from pydantic import Field, field_validator

from mvp_core.scores.sets import Side
from mvp_explorer.data import spans
from mvp_explorer.data.models import classification, volatility
from mvp_explorer.data.reader import ReadOptions
from mvp_explorer.data.source import FileRef, Seed, Source
from mvp_explorer.data.upload.roles import Roles

NONE = "none"  # as the name of a column: there is none, so do not guess


class UploadOptions(Source):
    files: tuple[FileRef, ...] = ()
    reading: ReadOptions = ReadOptions()
    where: tuple[tuple[str, str], ...] = ()  # (column, value)
    roles: Roles | None = None  # None: as guessed, like `made` and `series`
    made: str | None = None
    series: tuple[str, ...] | None = None
    ignore: tuple[str, ...] = ()  # columns that were not known beforehand
    leave_out: tuple[str, ...] = ()  # see `spans`
    lead_after_date: Literal["auto", "no", "minutes", "hours", "days", "weeks"] = Field(
        "auto",
        title="Outcome after the date",
        description="If the date is when a forecast was made, the unit of the lead after which "
        "its outcome comes. Auto takes the date as the outcome's, and asks if in doubt.",
    )
    order: Literal["auto", "file", "date", "shuffle"] = Field(
        "auto",
        title="Order of rounds",
        description="Auto is date order if there is a date column, else the file's order.",
    )
    scale: Literal["auto", "learned", "shared", "series", "relative"] = Field(
        "auto",
        title="Error scale",
        description="Learned by an error model, which is also auto; or one for all rows, each "
        "series' own, or in proportion to the prediction.",
    )
    side: Side = Field(
        "both", title="Side", description="Upper gives only an upper bound, lower only a lower one."
    )
    floor: float | None = Field(None, title="Floor", description="No outcome can be lower.")
    ceiling: float | None = Field(None, title="Ceiling", description="No outcome can be higher.")
    model: Literal["linear", "trees"] = Field(
        "linear", title="Model", description="Ridge regression, or gradient-boosted trees."
    )
    train: int | None = Field(
        None,
        ge=10,
        title="Training rows",
        description="The first rows, which only train the model. Automatic is a tenth.",
    )
    window: volatility.Window = volatility.WINDOW
    refit: volatility.Refit = volatility.REFIT
    volatility_score: volatility.Score = "relative"
    group_noise: volatility.GroupNoise = False
    class_score: Literal["auto", "RAPS", "APS", "LAC"] = Field(
        "auto",
        title="Score",
        description=f"{classification.ABOUT_SCORES} Auto is LAC for two classes, and else RAPS.",
    )
    never_empty: classification.NeverEmpty = False
    seed: Seed = 0
    since: date | None = None
    until: date | None = None
    most_rounds: int | None = Field(None, ge=100)
    # Only `older.py` reads these two.
    from_version_1: bool = False
    from_version_2: bool = False

    @field_validator("leave_out")
    @classmethod
    def _check_spans(cls, given: tuple[str, ...]) -> tuple[str, ...]:
        for span in set(given) - {spans.STUCK}:
            spans.ends_of(span)
        return given

    @property
    def name(self) -> str:
        return " and ".join(file.name for file in self.files)
