import lzma
import pickle

import pytest

from tests.conftest import ROOT
from tests.mvp_core.streams import one_by_one

# Methods pickled by releases after 200 rounds, with the thresholds that they played next there.
CASES = {
    f"{path.name}: {case}": (saved["scores"], saved["membership"], *saved["methods"][case])
    for path in sorted((ROOT / "tests/saved").glob("methods-*.pickle.xz"))
    for saved in [pickle.loads(lzma.decompress(path.read_bytes()))]
    for case in saved["methods"]
}


@pytest.mark.parametrize("case", CASES)
def test_a_method_pickled_by_a_release_goes_on_with_the_same_thresholds(case):
    scores, membership, stored, thresholds = CASES[case]
    # Adaptive MVP's thresholds come from exp and log, whose last bit depends on the platform.
    expected = pytest.approx(thresholds, rel=1e-9) if "adaptive" in case else thresholds
    assert pickle.loads(stored).run(scores, membership).tolist() == expected
    again = pickle.loads(pickle.dumps(pickle.loads(stored)))
    assert one_by_one(again, scores, membership).tolist() == expected
