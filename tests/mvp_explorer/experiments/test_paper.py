"""The claim of each experiment. The checks' tolerances come from `Evidence.margins`."""

import numpy as np
import pytest
from mvp_explorer.datasets.regression import Regression
from mvp_explorer.datasets.sorted_scores import Sorted
from threadpoolctl import threadpool_info, threadpool_limits

from mvp_core import MVP
from mvp_core.groups.group import membership_of
from mvp_explorer.data.source import Context
from mvp_explorer.experiments.paper import overview
from mvp_explorer.experiments.paper.protocols import EXPERIMENTS, Request
from mvp_explorer.experiments.paper.reproduce import reproduce
from mvp_explorer.experiments.paper.trials import run_trials
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common.blocks import to_json
from mvp_explorer.views.paper.evidence import evidence_grid
from mvp_explorer.views.paper.overview import overview_grid

pytestmark = pytest.mark.slow


def quick(number):
    return overview.quick(number, Context())


def failed(found):
    return [check["claim"] for check in found["checks"] if not check["holds"]]


@pytest.mark.parametrize("number", EXPERIMENTS)
def test_each_runs_offline_draws_and_names_a_stand_in(number):
    found = quick(number)
    assert (found.verdict == "stand-in data") == (number not in (1, 2, 8))
    assert found.data.startswith("Stand-in") == (found.verdict == "stand-in data")
    assert "Published against recomputed" in to_json(evidence_grid(found))


def test_the_overview_fills_in_line_by_line_and_marks_every_failed_check():
    stages = list(overview.all_quickly(Context()))
    assert [overview_grid(found).blocks[0].html.count("computing") for found in stages] == [
        *range(9)
    ][::-1]
    drawn, found = overview_grid(stages[-1]).blocks[0].html, stages[-1].values()
    assert drawn.count("✗") == sum(c.holds is False for one in found for c in one.checks)
    assert drawn.count("stand-in: ") == sum(one.verdict == "stand-in data" for one in found)


@pytest.mark.parametrize("number", [1, 8])
def test_synthetic_experiments_reproduce(number):
    assert quick(number).verdict == "reproduced"


def test_2_the_rivals_fail_and_mvp_is_far_closer():
    run = quick(2).main
    assert all(check.holds for check in quick(2).checks[1:])
    worst = {method: np.abs(run.group_gaps(method)).max() for method in run.methods}
    assert worst["mvp"] < min(worst["split"], worst["conservative"]) / 3


def test_2_on_the_true_models_errors_mvp_is_on_target_in_every_group():
    trials = []
    for seed in range(4):
        stream = Regression(seed=seed).load(Context())
        members = membership_of(stream.groups, stream.features)
        deviation = 0.25 + members[:, ::2] @ np.array([3] + [0.1] * 9)
        scores = np.abs(np.random.default_rng(seed).normal(0, deviation) / 10).clip(max=1)
        trials.append((scores <= MVP(20).run(scores, members)) @ (members / members.sum(axis=0)))
    assert (np.abs(np.median(trials, axis=0) - 0.9) <= quick(2).main.margins()[1:]).all()


def test_3_on_census_records_mvp_is_far_closer_but_not_narrower_than_split(shared, command):
    found = command.json("paper", 3, "--file", shared / "data/acs/national2018.csv")
    errors = {name: own["worst_group_error"] for name, own in found["methods"].items()}
    assert errors["mvp"] < min(errors["split"], errors["conservative"]) / 2
    assert "MVP is narrower than Group-conservative" not in failed(found)
    assert "MVP is narrower than Split conformal" in failed(found)
    assert "Split conformal under-covers a group" not in failed(found)


def test_4_airfoil(shared, command):
    found = command.json("paper", 4, "--file", shared / "data/airfoil_self_noise.dat")
    assert found["verdict"] == "reproduced"
    assert found["methods"]["split"]["coverage"] == pytest.approx(0.822, abs=0.015)


def test_5_mvp_returns_to_the_target_after_a_shift_between_states(shared, command):
    files = [shared / f"data/acs/{state}2018.csv" for state in ("tx", "ma")]
    found = command.json("paper", 5, "--file", files[0], "--file", files[1])
    errors = {name: abs(own["coverage"] - 0.9) for name, own in found["methods"].items()}
    assert "MVP is on target" not in failed(found) and errors["mvp"] < errors["split"]


def test_6_amd(shared, command):
    found = command.json("paper", 6, "--file", shared / "data/prices/wsj_AMD.csv")
    assert found["verdict"] == "reproduced"


def test_7_amd_is_on_target_only_with_unbounded_sets(shared, command):
    found = command.json("paper", 7, "--file", shared / "data/prices/wsj_AMD.csv")
    text, notebook = found["variants"].values()
    assert text["mvp"]["unbounded_share"] < 0.01 < 0.5 < notebook["mvp"]["unbounded_share"]
    assert notebook["mvp"]["worst_group_error"] < text["mvp"]["worst_group_error"]
    assert text["mvp"]["worst_group_error"] < 0.1 < text["aci"]["worst_group_error"]
    assert found["verdict"] == "differs"


def test_7_keeps_our_own_checks_apart_from_the_papers_claims():
    found = quick(7)
    assert all("bounded" in claim for claim in found.check_table(ours=True)["Our own check"])
    assert len(found.claims) == 4 and not any("bounded" in check.claim for check in found.claims)
    assert "of 4 claims" in found.sentence


def test_8_says_that_its_mean_width_counts_unbounded_sets():
    means = evidence_grid(quick(8)).blocks[-1]
    assert "1.84" in means.html and "bounded width" not in means.html
    assert "An unbounded set counts as 2" in means.note


def test_9_cifar(shared, command):
    found = command.json("paper", 9, "--file", shared / "data/cifar10/probabilities.npy")
    assert not failed(found)


@pytest.mark.parametrize("full", [False, True], ids=["threads", "processes"])
def test_results_do_not_depend_on_the_workers(full):
    one, two = (reproduce(4, Request(full), Context(), 6, jobs).as_json() for jobs in (1, 2))
    assert one == two


def test_a_run_stops_when_asked():
    def stop(share, text):
        if "trials" in text:
            raise InterruptedError(text)

    with pytest.raises(InterruptedError, match=r"^\d of 10000"):
        reproduce(1, Request(), Context(stop), trials=10_000)


def test_overlapping_runs_give_blas_its_threads_back():
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    variants = {"": Settings(data=Sorted(length=200))}
    with threadpool_limits(2, user_api="blas"):
        first, second = (run_trials(variants, range(2), Context(), 1, False) for _ in range(2))
        next(first), next(second)
        list(first)
        assert blas_threads() == {1}
        list(second)
        assert blas_threads() == {2}
