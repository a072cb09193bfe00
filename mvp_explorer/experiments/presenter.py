"""What a presenter has made their own in the talk: words, scenes and prices."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, Field

from mvp_explorer.data.options import Options

SceneName = Literal[
    "title",
    "promise",
    "average",
    "groups",
    "remedy",
    "stretch",
    "options",
    "money",
    "price",
    "decision",
    "widths",
    "cautious",
    "by-width",
]
SCENES: tuple[str, ...] = get_args(SceneName)
LONGEST_NAME = 40
LONGEST_TITLE = 140


def one_line(text: str) -> str:
    """Without the control characters, which a slide cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


Name = Annotated[str, Field(max_length=LONGEST_NAME), AfterValidator(one_line)]
Title = Annotated[str, Field(max_length=LONGEST_TITLE), AfterValidator(one_line)]


def _price(title: str, description: str) -> Any:
    return Field(None, ge=0, le=1e15, title=title, description=description)


class Prices(Options):
    """Each is for one case. None is ever filled in for the presenter."""

    width: float | None = _price("Each unit of width", "What a range costs for each unit it spans.")
    miss_above: float | None = _price("A miss above", "The outcome is above the range.")
    miss_below: float | None = _price("A miss below", "The outcome is below the range.")
    unit_above: float | None = _price("Each unit above", "For each unit beyond the upper end.")
    unit_below: float | None = _price("Each unit below", "For each unit beyond the lower end.")

    @property
    def are_given(self) -> bool:
        return any(price for _, price in self)


class Presenter(Options):
    """Where a text is empty, the talk has its own."""

    title: Title = Field("", title="Title", description="Opens the talk on a scene of its own.")
    unit: Name = Field("", title="Unit", description="That of the outcome, such as MW.")
    case: Name = Field(
        "",
        title="Word for a case",
        description="Such as hour or delivery. Give an irregular plural as child/children.",
    )
    today: Name = Field("", title="Today’s method", description="What the audience calls it.")
    group_names: tuple[tuple[str, Name], ...] = ()  # by the group's name in the run
    titles: tuple[tuple[SceneName, Title], ...] = ()
    dropped: tuple[SceneName, ...] = ()
    prices: Prices = Prices()
    currency: Name = Field("", title="Currency", description="Such as € or USD.")
    priced_by: Name = Field("", title="Whose prices", description="Such as the trading desk.")
