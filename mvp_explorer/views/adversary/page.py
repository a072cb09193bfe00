"""The adversary's page: two charts to click on, the scores, the challenges and the attacks."""

import copy
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from mvp_core._support.wording import counted, listed
from mvp_core.errors import InputError
from mvp_explorer.experiments.formats import label, percent
from mvp_explorer.lessons.adversary import (
    CALM,
    CHALLENGES,
    CHEATER,
    DELTA,
    GROUPS,
    JITTER,
    MIN_ROUNDS,
    OPPONENTS,
    TOLERANCE,
    Game,
)
from mvp_explorer.lessons.attacks import ATTACKS, LENGTH, Attack, Move, play_attack, repeating
from mvp_explorer.views.adversary.group_chart import group_chart
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Grid, Player, drawing
from mvp_explorer.views.common.markup import Html, box, button, classes, joined, page_headline, tag

_ATTACK_SECONDS = 6
_MOST_UNDONE = 50


class _Position(NamedTuple):
    """All that Undo brings back."""

    game: Game
    moves: list[Move]
    attack: Attack | None
    span: range | None


@dataclass
class GameScreen:
    """One player's game and what is on their screen. `act` takes the page's actions."""

    game: Game = field(default_factory=Game)
    jitter: bool = False
    moves: list[Move] = field(default_factory=list)  # those made by hand in this game
    attack: Attack | None = None  # the one on screen, with its rounds
    span: range | None = None
    frames: list[Html] = field(default_factory=list)
    refusal: str = ""
    asked_about: str = ""  # the attack that would end the player's own game
    earlier: deque[_Position] = field(default_factory=lambda: deque(maxlen=_MOST_UNDONE))

    def act(self, verb: str, argument: str) -> None:
        self.frames = []
        self.refusal = self.asked_about = ""
        match verb:
            case "attack" if self.moves:
                self.asked_about = argument
            case "jitter":
                self.jitter = not self.jitter
            case "undo" if self.earlier:
                self.game, self.moves, self.attack, self.span = self.earlier.pop()
            case "play" | "attack" | "discard" | "repeat" | "restart":
                before = _Position(copy.deepcopy(self.game), [*self.moves], self.attack, self.span)
                try:
                    self._change(verb, argument)
                    self.earlier.append(before)
                except InputError as error:
                    self.refusal = str(error)
                    self.game, self.moves, self.attack, self.span = before

    def grid(self) -> Grid:
        """An attack's frames are given only once, so that it does not play again."""
        grid = drawing("adversary", _picture(self), [*self.frames] or None)
        if self.frames:
            grid.player = Player("", [""] * (len(self.frames) + 1), _ATTACK_SECONDS, autoplay=True)
        self.frames = []
        return grid

    def _change(self, verb: str, argument: str) -> None:
        match verb:
            case "play":
                group, score = argument.split(":")
                self._play((int(group), float(score)))
            case "attack" | "discard":
                self._restart(self.game.won)
                self._unleash(ATTACKS[argument])
            case "repeat" if self.moves:
                self._unleash(repeating([*self.moves]))
            case "restart":
                self._restart(won={})

    def _play(self, move: Move) -> None:
        self.game.play(*move, self.jitter)
        self.game.award("by hand")
        self.moves.append(move)
        self.attack = self.span = None

    def _restart(self, won: dict[str, str]) -> None:
        self.game = Game(won)
        self.moves = []
        self.attack = None
        self.span = None

    def _unleash(self, attack: Attack) -> None:
        played = len(self.game.scores)
        self.attack = attack
        self.span = range(played, played + LENGTH)
        self.frames = [_picture(self) for _ in play_attack(self.game, attack, self.jitter)][:-1]


def _picture(screen: GameScreen) -> Html:
    game = screen.game
    charts = (group_chart(game, group, screen.span) for group in range(len(GROUPS)))
    return joined(
        [
            page_headline(_headline(screen)),
            tag("p", screen.refusal or _remark(screen), kind="remark", role="status"),
            box(
                "game",
                box("group-charts", *charts),
                box("challenges", _above_challenges(screen), *_challenges(game)),
                box("scores", _scores(game), tag("p", _RULES, kind="note")),
                _question(screen) if screen.asked_about else _attacks(screen),
            ),
        ]
    )


def _headline(screen: GameScreen) -> str:
    game = screen.game
    if not len(game):
        return f"Each line promises to stay above {percent(1 - DELTA)} of your scores. Break one."
    if not screen.attack:
        missed = [label(name) for name in OPPONENTS if game.missed(name)]
        score = f"Round {len(game):,}: your {game.scores[-1]:.2f} in {GROUPS[game.groups[-1]]}"
        return f"{score} got past {_listed(missed)}."
    unbeaten = [label(name) for name in OPPONENTS if not game.scorecard(name).beaten]
    if len(unbeaten) == 1:
        left = f"only {unbeaten[0]} holds"
    else:
        left = f"{_listed(unbeaten)} {'hold' if unbeaten else 'holds'}"
    return f"{screen.attack.title}, round {len(game):,}: {left}."


def _listed(names: list[str]) -> str:
    if len(names) in (0, len(OPPONENTS)):
        return "all four methods" if names else "no method"
    return listed(names)


def _remark(screen: GameScreen) -> str:
    game = screen.game
    if screen.attack:
        return game.excuse() or f"{screen.attack.about} A sample of the rounds is drawn."
    if not len(game):
        return f"The methods have learned from {CALM} calm rounds, in which B’s scores ran higher."
    early = f"Verdicts start at round {MIN_ROUNDS}. " if len(game) < MIN_ROUNDS else ""
    return game.excuse() or f"{early}Each method sets its threshold before it sees your score."


def _above_challenges(screen: GameScreen) -> Html:
    return box(
        "heading",
        tag("h3", "Challenges"),
        button("undo", "Undo", enabled=bool(screen.earlier), repeats=True),
        button("restart", "Start again"),
    )


def _challenges(game: Game) -> list[Html]:
    return [
        box(
            classes("challenge", won=(won := game.won.get(challenge.title))),
            tag("i", "✓" if won else number),
            tag("b", challenge.title),
            tag("small", won or challenge.goal),
        )
        for number, challenge in enumerate(CHALLENGES, 1)
    ]


def _question(screen: GameScreen) -> Html:
    attack = ATTACKS[screen.asked_about]
    moves = counted(len(screen.moves), "move")
    return box(
        "question",
        tag("h3", "End your own game?"),
        tag("p", f"“{attack.title}” starts a new game. You have made {moves} in this one."),
        button("keep", "Keep my game", kind="primary"),
        button(f"discard:{screen.asked_about}", "Start the attack"),
    )


def _attacks(screen: GameScreen) -> Html:
    noise = f"Adds up to {JITTER} of noise that you cannot control, which makes scores smooth."
    again = f"Goes on with your own moves for {LENGTH:,} rounds."
    return box(
        "attacks",
        tag("h3", "Or watch an attack"),
        *(
            button(f"attack:{name}", attack.title, on=attack is screen.attack, hint=attack.about)
            for name, attack in ATTACKS.items()
        ),
        button("repeat", "Repeat my moves", enabled=bool(screen.moves), hint=again),
        button(
            "jitter", f"Jitter: {'on' if screen.jitter else 'off'}", on=screen.jitter, hint=noise
        ),
    )


_RULES = (
    f"Red: over {100 * TOLERANCE:.0f} points short, and beyond chance. A useless set covers "
    f"everything. The {CHEATER.lower()} ignores you: it says “everything” nine times, then "
    "“nothing”."
)


def _scores(game: Game) -> Html:
    rows = []
    for name in game.thresholds:
        card = game.scorecard(name)
        useless = percent(card.verdict.unbounded_share)
        rows.append(
            [
                markup.method_name(name),
                *(
                    tag("span", percent(coverage), kind=classes(broken=short))
                    for coverage, short in zip(card.coverages, card.short, strict=True)
                ),
                f"{card.verdict.width:.2f}",
                tag("span", useless, kind=classes(useless=card.gave_up)),
            ]
        )
    header = ["Covered" if len(game) else "Covered, when calm", "Overall"]
    header += [*(f"In {group}" for group in GROUPS), "At its worst threshold"]
    return markup.table([*header, "Mean threshold", "Useless sets"], rows)
