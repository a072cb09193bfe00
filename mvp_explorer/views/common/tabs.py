"""A row of tabs, such as Learn's chapters."""

from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import switches


def tabs_grid(verb: str, titles: dict[str, str], chosen: str) -> Grid:
    """A click sends `verb:name`."""
    tabs = Panel(id="contents", html=switches(verb, titles, chosen))
    return Grid([tabs], style="drawing contents")
