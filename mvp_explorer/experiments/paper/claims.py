"""The paper's claims as checks. Published figures appear here only to be shown and compared."""

from collections.abc import Mapping

import numpy as np

from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_explorer.experiments.formats import amount, label, percent
from mvp_explorer.experiments.paper.evidence import CLOSE, TARGET, Check, Evidence

Variants = Mapping[str, Evidence]
TEXT_SCORE = "The text’s score, |v − σ|/σ"
NOTEBOOK_SCORE = "The notebook’s score, |v − σ|"
_ALIKE = 0.1  # widths within this share of each other count as comparable


def _main(variants: Variants) -> Evidence:
    return next(iter(variants.values()))


def _covers(run: Evidence, method: str, published: str = "about 0.9") -> Check:
    coverage = f"{run.mean(method, 'coverage'):.3f}"
    return Check(f"{label(method)} is on target", published, coverage, run.on_target(method))


def _covers_groups(run: Evidence, claim: str = "MVP is on target in every group") -> Check:
    return Check(claim, "about 0.9 in each", run.group_range("mvp"), run.on_target_in_groups("mvp"))


def _tighter(run: Evidence, rival: str) -> Check:
    ours, theirs = (run.values(method, "coverage") for method in ("mvp", rival))
    # The distance from the target counts bias as well as spread.
    errors = [float(np.sqrt(np.mean((values - TARGET) ** 2))) for values in (ours, theirs)]
    return Check(
        f"MVP’s coverage is tighter around 0.9 than {label(rival)}’s",
        "tighter",
        f"{ours.mean():.3f} ± {ours.std():.3f} against {theirs.mean():.3f} ± {theirs.std():.3f}",
        errors[0] < errors[1] if len(ours) >= 5 else None,
    )


def _widths(run: Evidence, rival: str, figure: str) -> tuple[float, str]:
    # The mean over trials: MVP's widths come in steps of a bucket, and a median snaps to one.
    ours, theirs = (run.mean(method, figure) for method in ("mvp", rival))
    if not np.isfinite(ours + theirs):
        ours, theirs = (float(np.median(run.values(method, figure))) for method in ("mvp", rival))
    return ours / theirs, f"{amount(ours)} against {amount(theirs)}"


def _narrower(run: Evidence, rival: str) -> Check:
    ratio, shown = _widths(run, rival, "mean_width")
    bounded = not too_many_unbounded(run.mean("mvp", "unbounded_share"), limit=CLOSE)
    return Check(f"MVP is narrower than {label(rival)}", "narrower", shown, ratio < 1 and bounded)


def _misses_a_group(run: Evidence, method: str) -> Check:
    under = bool((run.group_gaps(method) < -run.margins()).any())
    return Check(f"{label(method)} under-covers a group", "yes", run.group_range(method), under)


def _over_covers_groups(run: Evidence) -> Check:
    gaps = run.group_gaps("conservative")
    margins = run.margins()
    holds = bool((gaps > margins).any() and (gaps >= -margins).all())
    return Check("Group-conservative over-covers", "yes", run.group_range("conservative"), holds)


def marginal_regression(variants: Variants) -> list[Check]:
    run = _main(variants)
    return [_covers(run, "mvp"), _tighter(run, "split"), _narrower(run, "split")]


def group_regression(variants: Variants) -> list[Check]:
    run = _main(variants)
    return [
        _covers_groups(run),
        _misses_a_group(run, "split"),
        _over_covers_groups(run),
        _narrower(run, "conservative"),
    ]


def census_groups(variants: Variants) -> list[Check]:
    return [*group_regression(variants), _narrower(_main(variants), "split")]


def known_shift(variants: Variants) -> list[Check]:
    run = _main(variants)
    ratio, shown = _widths(run, "weighted", "median_width")
    alike = Check("Median widths are comparable", "comparable", shown, abs(ratio - 1) < _ALIKE)
    return [_covers(run, "mvp"), _tighter(run, "weighted"), alike]


def unknown_shift(variants: Variants) -> list[Check]:
    run = _main(variants)
    coverage = run.mean("split", "coverage")
    over = bool(coverage > TARGET + run.margins()[0] - CLOSE)
    split = Check("Split conformal over-covers", "over 0.9", f"{coverage:.3f}", over)
    return [_covers(run, "mvp"), split, _narrower(run, "split")]


def marginal_volatility(variants: Variants) -> list[Check]:
    run = _main(variants)
    ours, theirs = (np.mean([t.threshold_steps[m] for t in run.trials]) for m in ("mvp", "aci"))
    shown = f"mean step {ours:.4f} against {theirs:.4f}"
    steadier = Check("MVP’s thresholds are steadier", "by eye", shown, bool(ours < theirs))
    return [_covers(run, "mvp"), _covers(run, "aci"), steadier]


def group_volatility(variants: Variants) -> list[Check]:
    checks = []
    ours = []
    for name, run in zip(("Text’s score", "Notebook’s score"), variants.values(), strict=True):
        share = run.mean("mvp", "unbounded_share")
        gap = run.group_gaps("aci").min()
        checks += [
            _covers_groups(run, f"{name}: MVP is on target in every group"),
            Check(
                f"{name}: ACI under-covers by up to 10 to 20 points",
                "0.70 to 0.80 at worst",
                run.group_range("aci"),
                bool(gap <= -0.1 + run.margins().max() - CLOSE),
            ),
        ]
        ours.append(
            Check(
                f"{name}: MVP’s sets are bounded",
                "not reported",
                f"{percent(share)} unbounded",
                not too_many_unbounded(share, limit=CLOSE),
                is_ours=True,
            )
        )
    return checks + ours


def sorted_scores(variants: Variants) -> list[Check]:
    run = _main(variants)
    checks = []
    for method, published in (("mvp", 0.526), ("aci", 1.839)):
        width = run.mean(method, "mean_width")
        agrees = abs(width - published) < 0.002  # the published rounding, and MVP's coin
        checks.append(
            Check(f"{label(method)}’s mean width", f"{published}", f"{width:.3f}", agrees)
        )
    share = run.mean("aci", "unbounded_share")
    split = run.mean("split", "coverage")
    return [
        *checks,
        Check("ACI plays the trivial threshold", "on most rounds", percent(share), share > 0.5),
        Check("Split conformal covers nothing", "0", f"{split:.3f}", split < CLOSE),
    ]


def classification(variants: Variants) -> list[Check]:
    run = _main(variants)
    ratio, shown = _widths(run, "split", "mean_width")
    alike = Check(
        "Mean set sizes are on a par", "2.14 against 2.05", shown, abs(ratio - 1) < _ALIKE
    )
    coverage = run.mean("split", "coverage")
    # A frozen calibration set adds its own sampling error to that of the scored rounds.
    calibration_rounds = run.first.setup.warm_up * len(run.trials)
    margin = run.margins()[0] + 2 * np.sqrt(TARGET * (1 - TARGET) / calibration_rounds)
    on_target = bool(abs(coverage - TARGET) <= margin)
    raps = Check("RAPS (split conformal) is on target", "0.905", f"{coverage:.3f}", on_target)
    return [_covers(run, "mvp", "0.902"), raps, alike]
