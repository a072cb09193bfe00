import pytest

from mvp_explorer.dashboard.ui.fields import _number_text


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("1,234", "1234"),
        ("1,234.50", "1234.50"),
        ("1.234,5", "1234.5"),
        (" -0,125 ", "-0.125"),
        ("1,2,3", "1,2,3"),
        (" ", None),
    ],
)
def test_a_typed_number_may_have_either_mark_and_anything_else_stays_as_typed(typed, read):
    assert _number_text(typed) == read
