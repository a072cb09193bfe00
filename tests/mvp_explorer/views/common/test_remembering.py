import weakref

from mvp_explorer.experiments.remembering import remembered


class Owner:
    pass


def test_a_result_is_worked_out_once_and_goes_with_its_owner():
    result_of = remembered(lambda owner, name: Owner())
    owner = Owner()
    first = weakref.ref(result_of(owner, "first"))
    assert result_of(owner, "first") is first()
    assert result_of(owner, "second") is not first()
    del owner
    assert first() is None
