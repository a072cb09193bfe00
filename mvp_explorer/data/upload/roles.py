"""Which column of a user's table means what."""

from typing import Literal, NamedTuple

from pydantic import Field

from mvp_core.errors import InputError
from mvp_explorer.data.options import Options

Layout = Literal["predictions", "quantiles", "scores", "features", "prices", "classes"]


class LayoutRoles(NamedTuple):
    title: str
    required: tuple[str, ...]


LAYOUTS = {
    "predictions": LayoutRoles("Actuals and predictions", ("actual", "predicted")),
    "quantiles": LayoutRoles(
        "Actuals with lower and upper predictions", ("actual", "lower", "upper")
    ),
    "scores": LayoutRoles("Scores", ("score",)),
    "features": LayoutRoles("Features and a target", ("target",)),
    "prices": LayoutRoles("Prices", ("price",)),
    "classes": LayoutRoles("Class probabilities and labels", ("label",)),
}


class Roles(Options):
    layout: Layout = "predictions"
    actual: str | None = Field(None, title="Actual", description="What really happened.")
    predicted: str | None = Field(None, title="Predicted", description="Your model's forecast.")
    lower: str | None = Field(None, title="Lower prediction", description="A low quantile.")
    upper: str | None = Field(None, title="Upper prediction", description="A high quantile.")
    score: str | None = Field(None, title="Score", description="Larger means more surprising.")
    target: str | None = Field(None, title="Target", description="The number to predict.")
    price: str | None = Field(None, title="Price", description="One price per trading day.")
    label: str | None = Field(None, title="True label", description="The class that was right.")
    date: str | None = Field(None, title="Date", description="Gives order, weekday and month.")
    inputs: tuple[str, ...] = ()  # the features or the probabilities; none means all that fit

    @property
    def required(self) -> tuple[str, ...]:
        return LAYOUTS[self.layout].required

    def column(self, role: str) -> str:
        name = getattr(self, role)
        if name is None:
            title = Roles.model_fields[role].title
            raise InputError(f"Say which column holds the role “{title}”.")
        return name
