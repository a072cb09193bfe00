"""Each experiment's data, methods and trial counts, as ordinary `Settings`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from mvp_core.scores.sets import ClassSets
from mvp_explorer.data.registry import SOURCES, data_set
from mvp_explorer.data.source import Context, FileRef, NeedsFile, Source
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload.detect.guess import in_layout
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.paper import claims
from mvp_explorer.experiments.paper.evidence import Check
from mvp_explorer.experiments.settings import Settings


@dataclass(frozen=True)
class Request:
    full: bool = False
    origin: str = "stand-in"
    files: tuple[FileRef, ...] = ()

    @property
    def data(self) -> dict[str, Any]:
        return {"origin": self.origin, "files": self.files if self.origin == "file" else ()}


@dataclass(frozen=True)
class Experiment:
    title: str
    claim: str
    settings: Callable[[Request, Context], dict[str, Settings]]
    checks: Callable[[claims.Variants], list[Check]]
    figure: Literal["trials", "groups", "thresholds", "set sizes"]
    quick_trials: int
    full_trials: int
    remark: str
    origins: tuple[str, ...] = ()  # none: the paper's own synthetic data
    file_per_state: bool = False
    is_stand_in: Callable[[Stream], bool] = lambda stream: stream.stand_in


def _single_case(**settings: Any) -> dict[str, Settings]:
    return {"": Settings(**settings)}


def _marginal_regression(request: Request, context: Context) -> dict[str, Settings]:
    data = data_set("regression", noisy_groups=False, length=2000, exact_split=True)
    return _single_case(data=data, methods=("mvp", "split"), normalize=False)


def _group_regression(request: Request, context: Context) -> dict[str, Settings]:
    data = data_set("regression", exact_split=request.full)
    return _single_case(data=data, methods=("mvp", "split", "conservative"), protect_everyone=False)


def _census_groups(request: Request, context: Context) -> dict[str, Settings]:
    data = data_set("income", **request.data)
    return _single_case(data=data, methods=("mvp", "split", "conservative"), protect_everyone=False)


def _known_shift(request: Request, context: Context) -> dict[str, Settings]:
    return _single_case(data=data_set("airfoil", **request.data), **SOURCES["airfoil"].suits)


def _unknown_shift(request: Request, context: Context) -> dict[str, Settings]:
    return _single_case(
        data=data_set("state-shift", **request.data),
        methods=("mvp", "split"),
        groups=(),
        frozen=True,
    )


def _prices(request: Request, context: Context, **options: Any) -> Source:
    options |= {"window": 100, "refit": 1} if request.full else {}
    if request.origin != "file":
        return data_set("ticker" if request.origin == "download" else "stock", **options)
    if not request.files:
        raise NeedsFile("Give a file of daily prices, such as the WSJ export for AMD.")
    table = Upload(files=request.files).table(context)
    roles = in_layout(table, "prices")
    if table.has("open"):
        roles = roles.changed(price=table.find("open"))
    if (
        roles.date
        and table.dates(roles.date).min().year < 2000 < table.dates(roles.date).max().year - 19
    ):
        options |= {"since": date(2000, 1, 1), "until": date(2020, 12, 31)}
    return Upload(files=request.files, roles=roles, **options)


def _marginal_volatility(request: Request, context: Context) -> dict[str, Settings]:
    return _single_case(
        data=_prices(request, context), methods=("mvp", "aci"), groups=(), normalize=False
    )


def _group_volatility(request: Request, context: Context) -> dict[str, Settings]:
    return {
        name: Settings(
            data=_prices(request, context, group_noise=True, volatility_score=score),
            methods=("mvp", "aci"),
        )
        for name, score in ((claims.TEXT_SCORE, "relative"), (claims.NOTEBOOK_SCORE, "absolute"))
    }


def _sorted_scores(request: Request, context: Context) -> dict[str, Settings]:
    return _single_case(data=data_set("sorted"), normalize=False)


def _classification(request: Request, context: Context) -> dict[str, Settings]:
    data: Source = data_set("digits")
    if request.origin == "file":
        if not request.files:
            raise NeedsFile("Give class probabilities and labels: one .npz, two .npy or a CSV.")
        roles = in_layout(Upload(files=request.files).table(context), "classes")
        data = Upload(files=request.files, roles=roles, order="shuffle", most_rounds=31_000)
    return _single_case(data=data, methods=("mvp", "split"), groups=(), frozen=True)


def _not_amd(stream: Stream) -> bool:
    return "AMD" not in stream.title.upper() or len(stream) < 5000


def _not_imagenet(stream: Stream) -> bool:
    return not isinstance(stream.sets, ClassSets) or len(stream.sets.classes) != 1000


_ANY = ("stand-in", "download", "file")
_GARCH = (
    "The quick mode refits GARCH every 125 days on 250, the full mode daily on 100 as the paper "
    "does. Days in the first window are not scored."
)

EXPERIMENTS = {
    1: Experiment(
        "Synthetic regression, overall coverage",
        "Even on the easiest data, MVP stays closer to 90% than split conformal and has narrower "
        "intervals, because its model may learn from every row.",
        _marginal_regression,
        claims.marginal_regression,
        "trials",
        quick_trials=20,
        full_trials=500,
        remark="The text gives 0.1 and 0.2 as variances; the authors’ notebook uses them as "
        "standard deviations, and so do we. MVP is un-normalized. It makes up for its misses in "
        "the 30 unscored warm-up rounds later, which lifts its coverage a little above 90%.",
    ),
    2: Experiment(
        "Synthetic regression, 20 groups",
        "MVP covers 90% of each of 20 overlapping groups. Split conformal fails the noisy group, "
        "and its cautious variant over-covers nearly all of them.",
        _group_regression,
        claims.group_regression,
        "groups",
        quick_trials=4,
        full_trials=100,
        remark="MVP over-covers the quiet groups a little here. The model’s first errors are "
        "large, and MVP is slow to come down from the thresholds that they teach it; given the "
        "true model’s errors, it is about twice as close. The authors’ own class gives 0.893 to "
        "0.923 across the groups under this protocol, so the difference is not in our "
        "implementation. As in the notebook, the groups’ noise "
        "terms add up as standard deviations. The quick mode refits split conformal’s model in "
        "blocks, the full mode at every row.",
    ),
    3: Experiment(
        "Income by race and sex",
        "On census incomes MVP covers 90% of each race and sex group, with narrower intervals than "
        "both kinds of split conformal.",
        _census_groups,
        claims.census_groups,
        "groups",
        quick_trials=20,
        full_trials=100,
        remark="The paper does not state its score scale; we take it from the warm-up. It leaves "
        "out four rare race codes; we keep the five commonest.",
        origins=_ANY,
    ),
    4: Experiment(
        "A known shift",
        "On airfoil data with a known shift, MVP’s coverage varies less between trials than that "
        "of weighted split conformal, at about the same width.",
        _known_shift,
        claims.known_shift,
        "trials",
        quick_trials=100,
        full_trials=500,
        remark="As in the notebook, features 1 and 5 are taken in logs. Plain split conformal is "
        "added to show what ignoring the shift costs.",
        origins=_ANY,
    ),
    5: Experiment(
        "An unknown shift between states",
        "Moved from California to Pennsylvania, split conformal over-covers, while MVP returns to "
        "90% with narrower intervals.",
        _unknown_shift,
        claims.unknown_shift,
        "trials",
        quick_trials=6,
        full_trials=50,
        remark="We use CQR, as the text says; the notebook uses a median regression’s residual. "
        "Whether split conformal errs up or down depends on the two states.",
        origins=_ANY,
        file_per_state=True,
    ),
    6: Experiment(
        "Stock volatility, overall coverage",
        "On AMD’s daily volatility, MVP and ACI both cover about 90%, and MVP’s thresholds are "
        "steadier.",
        _marginal_volatility,
        claims.marginal_volatility,
        "thresholds",
        quick_trials=1,
        full_trials=1,
        remark="The paper judges steadiness by eye; we use the mean change from day to day. "
        f"{_GARCH}",
        origins=_ANY,
        is_stand_in=_not_amd,
    ),
    7: Experiment(
        "Stock volatility, 20 noisy groups",
        "With noise added on every k-th day, MVP covers 90% of each such group, while ACI falls 10 "
        "to 20 points short.",
        _group_volatility,
        claims.group_volatility,
        "groups",
        quick_trials=3,
        full_trials=20,
        remark="The text divides the error by the forecast; the notebook’s default does not. "
        "Without the division, s/(1+s) squeezes AMD’s noisy days into the top bucket, where MVP’s "
        "only way to cover is the unbounded set; on the calmer NASDAQ stand-in the effect is mild. "
        "That is valid coverage, just as the theorem promises, "
        "and it gives the published picture, but such sets say nothing. With the text’s score the "
        "sets are bounded and MVP is still far ahead of ACI, though small groups stay short of "
        f"90%. The paper reports no widths here, so the difference is easy to miss. {_GARCH}",
        origins=_ANY,
        is_stand_in=_not_amd,
    ),
    8: Experiment(
        "Sorted adversarial scores",
        "When every score is larger than the last, ACI reaches 90% mostly with useless sets, while "
        "MVP follows the scores closely.",
        _sorted_scores,
        claims.sorted_scores,
        "thresholds",
        quick_trials=1,
        full_trials=1,
        remark="MVP is un-normalized, as in the notebook, and ends a little short of 90%; "
        "normalized, it falls several points short. Split conformal covers only its first few "
        "rounds, where its set is unbounded.",
    ),
    9: Experiment(
        "Image classification",
        "On ImageNet, MVP matches RAPS in coverage and in the size of its label sets.",
        _classification,
        claims.classification,
        "set sizes",
        quick_trials=1,
        full_trials=1,
        remark="The paper does not give RAPS’s penalty; we charge 0.01 for each rank past the "
        "fifth. ImageNet is not public, so bring your own ResNet-152 probabilities.",
        origins=("stand-in", "file"),
        is_stand_in=_not_imagenet,
    ),
}
