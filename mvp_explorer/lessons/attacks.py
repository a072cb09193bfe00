"""Ready-made ways to play the adversary."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from mvp_explorer.lessons.adversary import CALM_TOPS, GROUPS, Game

LENGTH = 2000  # rounds
STRIDE = 80  # rounds between two frames
Move = tuple[int, float]  # a group and a score


@dataclass(frozen=True)
class Attack:
    title: str
    about: str
    move: Callable[[Game, int], Move]  # given the number of its rounds so far


def play_attack(game: Game, attack: Attack, jitter: bool = False) -> Iterator[None]:
    """Plays the attack, and pauses whenever a frame is due."""
    for step in range(LENGTH):
        game.play(*attack.move(game, step), jitter)
        if not (step + 1) % STRIDE:
            game.award(f"by “{attack.title}”")
            yield


def repeating(moves: list[Move]) -> Attack:
    return Attack(
        "Repeat my moves",
        "Your own moves, over and over.",
        lambda game, step: moves[step % len(moves)],
    )


def _any_group(game: Game) -> int:
    return int(game.rng.integers(len(GROUPS)))


def _picking(game: Game, step: int) -> Move:
    picked = game.rng.random() < 0.2
    return int(picked), game.rng.uniform(0, 0.9 if picked else CALM_TOPS[0])


def _rising(game: Game, step: int) -> Move:
    return _any_group(game), 0.3 + 0.6 * step / LENGTH


def _jumping(game: Game, step: int) -> Move:
    group = _any_group(game)
    return group, game.rng.uniform(0, CALM_TOPS[group] if step < LENGTH / 2 else 0.9)


def _aiming(game: Game, step: int) -> Move:
    return 0, min(game.thresholds["mvp"][-1] + 1e-9, 1)


ATTACKS = {
    "group": Attack("Pick on B", "B is a fifth of the rounds, with thrice A’s scores.", _picking),
    "rising": Attack("Ever rising", "Every score is a little above the one before.", _rising),
    "jump": Attack("Sudden jump", "Halfway through, the scores reach up to 0.9.", _jumping),
    "same": Attack(
        "Always 0.5",
        "Every score is exactly 0.5, the edge of one of MVP’s buckets.",
        lambda game, step: (_any_group(game), 0.5),
    ),
    "aim": Attack("Aim at MVP", "Each score just clears MVP’s last threshold.", _aiming),
}
