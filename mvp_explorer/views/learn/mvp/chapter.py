"""Two views of one round, under the buttons that move through the rounds."""

from typing import Literal, Self

from pydantic import Field

from mvp_explorer.experiments.formats import percent
from mvp_explorer.lessons.learn.walkthrough import (
    DELTA,
    GROUPS,
    ROUNDS,
    Round,
    next_instructive_round,
    opening,
)
from mvp_explorer.views.common.blocks import Grid, drawing
from mvp_explorer.views.common.markup import Html, box, button, joined, page_headline, switches, tag
from mvp_explorer.views.learn.chapter import Chapter, move
from mvp_explorer.views.learn.mvp.knobs import other_knobs
from mvp_explorer.views.learn.mvp.one_round import one_round

VIEWS = {"round": "One round", "knobs": "When η and r matter"}


class MVPChapter(Chapter):
    title = "MVP"
    round: int = Field(default_factory=opening, ge=1, le=ROUNDS, title="Round")
    how: Literal["round", "knobs"] = Field("round", title="View")
    formulas: bool = Field(False, title="Formulas")
    playing: bool = False

    def after(self, verb: str, argument: str) -> Self:
        match verb:
            case "step":
                number = min(max(self.round + int(argument), 1), ROUNDS)
                return self.changed(round=number, playing=self.playing and number < ROUNDS)
            case "telling":
                return self.changed(round=next_instructive_round(self.round), playing=False)
            case "play":
                return self.changed(playing=argument == "on" and self.round < ROUNDS)
            case "view":
                return self.changed(how=argument)
        return super().after(verb, argument)

    def grid(self, live: bool = True) -> Grid:
        round_ = Round(self.round)
        if self.how == "knobs":
            headline, picture = other_knobs(round_)
        else:
            headline, picture = round_.headline, one_round(round_, self.formulas)
        shares = {name: round_.share_covered(group) for group, name in enumerate(GROUPS)}
        so_far = (f"{name} {percent(share)}" for name, share in shares.items() if share >= 0)
        story = (
            "MVP (multivalid prediction) gives each forecast a margin, and aims to cover "
            f"{percent(1 - DELTA)} of each group, though they overlap. So far: {', '.join(so_far)}."
        )
        above = [tag("p", story, kind="story"), page_headline(headline), self._buttons()]
        grid = drawing("how", joined([*above, picture]))
        if self.playing:
            grid.next_action = "step:1"
        return grid

    def _buttons(self) -> Html:
        back = self.round > 1
        on = self.round < ROUNDS
        formulas = move(formulas=not self.formulas)
        return box(
            "bar",
            button("telling", "Next telling round", kind="primary", key="PageDown", repeats=True),
            button(move(round=1), "First", enabled=back),
            button("step:-1", "Back", enabled=back, key="ArrowLeft", repeats=True),
            button("step:1", "Step", enabled=on, key="ArrowRight", repeats=True),
            button("step:100", "Step 100", enabled=on, repeats=True),
            button("play:off", "Pause") if self.playing else button("play:on", "Play", enabled=on),
            button(formulas, "Formulas", on=self.formulas, enabled=self.how == "round"),
            box("gap"),
            switches("view", VIEWS, self.how),
        )
