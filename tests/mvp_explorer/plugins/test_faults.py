from functools import partial

import pytest

from mvp_explorer.plugins.faults import OwnFault, blaming, code_of


def shop(rounds=500):
    raise ValueError("closed")


class Shop:
    def __call__(self, rounds=500):
        raise ValueError("closed")

    def load(self, rounds=500):
        raise ValueError("closed")


@pytest.mark.parametrize("call", [shop, partial(shop, 3), Shop(), partial(Shop(), 3), Shop().load])
def test_a_fault_names_its_line_whatever_stands_in_for_a_function(call):
    message = r"Your data failed in test_faults.py, line \d+: ValueError: closed"
    with pytest.raises(OwnFault, match=message), blaming("Your data", code_of(call)):
        call()
