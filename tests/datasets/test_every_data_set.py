import pytest

from mvp_explorer.experiments.compare import built_in
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings


@pytest.mark.parametrize("name", built_in())
def test_it_runs_and_aci_reaches_its_target(name):
    result = run(Settings().with_data(built_in()[name]).changed(methods=("mvp", "aci", "split")))
    assert result.summaries["aci"].coverage == pytest.approx(0.9, abs=0.03)
