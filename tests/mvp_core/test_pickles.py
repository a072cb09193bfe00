import lzma
import pickle

import pytest

from tests.conftest import ROOT

# Methods pickled at ca760d9 after 200 rounds, with the thresholds that they played next there.
SAVED = pickle.loads(lzma.decompress((ROOT / "tests/saved/methods-ca760d9.pickle.xz").read_bytes()))


@pytest.mark.parametrize("case", SAVED["methods"])
def test_a_method_pickled_by_the_first_release_goes_on_with_the_same_thresholds(case):
    stored, thresholds = SAVED["methods"][case]
    assert pickle.loads(stored).run(SAVED["scores"], SAVED["membership"]).tolist() == thresholds
    method = pickle.loads(pickle.dumps(pickle.loads(stored)))
    for score, groups, played in zip(SAVED["scores"], SAVED["membership"], thresholds, strict=True):
        assert method.predict(groups) == played
        method.update(score, played, groups)
