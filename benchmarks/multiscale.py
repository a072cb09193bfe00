"""Multiscale MVP against MVP, on other streams and seeds than its defaults were tuned on."""

from collections.abc import Iterator

from benchmarks.timing import Rows, verdict
from datasets.digits import Digits
from datasets.drift import Drift
from datasets.income import Income
from datasets.own import sample
from datasets.own.upload import Upload
from datasets.source import Context
from datasets.state_shift import StateShift
from datasets.stock import Stock
from datasets.synthetic import Regression
from experiments.sensitivity import Sweep
from experiments.settings import Settings

SEEDS = 20


def rows() -> Rows:
    context = Context()
    yield (
        "Stream",
        "Worst group: MVP / multiscale / GCACI",
        "Calibration: the same",
        "Worst group ×",
        "Calibration ×",
        "Pinball ×",
        "Unbounded",
        "Time ×",
        "Targets",
    )
    for name, settings in _streams(context):
        sweep = Sweep(settings.changed(methods=("mvp", "multiscale", "gcaci")), {}, SEEDS, True)
        medians = sweep.table(context, n_jobs=1).groupby("method", sort=False).median()
        ours = medians.loc["multiscale"]
        ratios = ours / medians.loc["mvp"]
        worst, calibration = ratios.worst_group_error, ratios.calibration_error
        pinball, time = ratios.pinball_loss, ratios.microseconds_per_round
        met = worst <= 0.5 and calibration <= 1.1 and pinball <= 1 and time <= 8
        yield (
            name,
            " / ".join(f"{error:.3f}" for error in medians.worst_group_error),
            " / ".join(f"{error:.3f}" for error in medians.calibration_error),
            *(f"{ratio:.2f}" for ratio in (worst, calibration, pinball)),
            f"{ours.unbounded_share:.1%}",
            f"{time:.1f}",
            verdict(met and ours.unbounded_share < 0.01),
        )


def _streams(context: Context) -> Iterator[tuple[str, Settings]]:
    deliveries = (context.add_file(sample.NAME, sample.sample_file()),)
    for name, data in {
        "Regression, 2,000 rounds": Regression(length=2000),
        "Regression, 5,000, doubled noise": Regression(length=5000, noise=2),
        "Drifting noise, 3,000": Drift(change="drifts", length=3000),
        "Sample deliveries, shuffled, 4,000": Upload(
            files=deliveries, order="shuffle", most_rounds=4000
        ),
        "NASDAQ": Stock(),
        "NASDAQ, group noise": Stock(group_noise=True),
        "WTI oil (8,070 rounds), group noise": Stock(series="WTI crude oil", group_noise=True),
        "Wages": Income(),
        "Wages, another region": StateShift(),
        "Digits": Digits(),
    }.items():
        yield name, Settings().with_data(data)
