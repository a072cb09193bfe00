import ast
import re

import pytest

from mvp_explorer.folders import APP_FOLDER
from mvp_explorer.views.common.controls import CONTROLS, naming_controls


@pytest.mark.parametrize(
    ("message", "on_a_page"),
    [
        ("A step of 1 (--gamma).", "A step of 1 (ACI step γ)."),
        ("Use it (--method adaptive).", "Use it (Methods: Adaptive MVP)."),
        ("(--made COL, or --made none)", "(Your file › Made, or Your file › Made: none)"),
        ("--floor has no effect", "Your file › More › Floor has no effect"),
        ("The column “--gamma” in a--m.csv", "The column “--gamma” in a--m.csv"),
    ],
)
def test_a_flag_gives_way_to_its_control_and_a_users_text_stays(message, on_a_page):
    assert naming_controls(message) == on_a_page


def test_every_flag_in_a_message_has_a_control():
    flags = set()
    for folder in ("data", "experiments", "views/explore"):
        for file in (APP_FOLDER / "mvp_explorer" / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    # A whole command line is quoted, and no control stands for it.
                    text = re.sub("“mvp-explorer .*?”", "", node.value)
                    flags.update(re.findall(r"(?<![\w-])--([a-z][a-z-]*)", text))
    assert len(flags) > 25 and flags <= CONTROLS.keys()
