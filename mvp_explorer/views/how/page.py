"""The page's three views of one round, under the buttons that move through the rounds."""

from dataclasses import dataclass, field

from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.walkthrough import DELTA, ROUNDS, Round, next_instructive_round, opening
from mvp_explorer.views.common.blocks import Grid, drawing
from mvp_explorer.views.common.markup import Html, box, button, joined, page_headline, switches, tag
from mvp_explorer.views.how.knobs import other_knobs
from mvp_explorer.views.how.one_round import one_round

VIEWS = {"round": "One round", "knobs": "Why η and r matter little", "proof": "Why it works"}


@dataclass
class Place:
    """Where the reader is. `act` takes the buttons' actions."""

    number: int = field(default_factory=opening)
    view: str = "round"
    formulas: bool = False
    playing: bool = False

    def act(self, verb: str, argument: str) -> None:
        match verb:
            case "move":
                self.number = min(max(self.number + int(argument), 1), ROUNDS)
            case "telling":
                self.number = next_instructive_round(self.number)
                self.playing = False
            case "play":
                self.playing = not self.playing
            case "formulas":
                self.formulas = not self.formulas
            case "view":
                self.view = argument
        self.playing &= self.number < ROUNDS


def how_grid(place: Place) -> Grid:
    """The proof's charts are a grid of their own, under this one."""
    round_ = Round(place.number)
    if place.view == "knobs":
        headline, picture = other_knobs(round_)
    elif place.view == "proof":
        headline = (
            f"Round {round_.number:,}: the coin holds the potential down, and with it every error."
        )
        picture = Html()
    else:
        headline = round_.headline
        picture = one_round(round_, place.formulas)
    story = (
        "Made-up deliveries. MVP gives each a margin around its forecast arrival, aiming to cover "
        f"{percent(1 - DELTA)} of every group. So far it has covered "
        f"{percent(round_.share_covered)}."
    )
    grid = drawing(
        "how",
        joined([page_headline(headline), tag("p", story, kind="note"), _controls(place), picture]),
    )
    if place.playing:
        grid.next_action = "move:1"
    if place.view == "proof":
        grid.fill = ()
    return grid


def _controls(place: Place) -> Html:
    back = place.number > 1
    on = place.number < ROUNDS
    return box(
        "bar",
        button("telling", "Next telling round", kind="primary", key="PageDown", repeats=True),
        button(f"move:-{ROUNDS}", "First", enabled=back),
        button("move:-1", "Back", enabled=back, key="ArrowLeft", repeats=True),
        button("move:1", "Step", enabled=on, key="ArrowRight", repeats=True),
        button("move:100", "Step 100", enabled=on, repeats=True),
        button("play", "Pause" if place.playing else "Play", enabled=on),
        button("formulas", "Formulas", on=place.formulas, enabled=place.view == "round"),
        box("gap"),
        switches("view", VIEWS, place.view),
    )
