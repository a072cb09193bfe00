"""Learn: its chapters, and the row of buttons that chooses one."""

from mvp_explorer.views.common.blocks import Grid
from mvp_explorer.views.common.tabs import tabs_grid
from mvp_explorer.views.learn.chapter import Chapter
from mvp_explorer.views.learn.groups import GroupsChapter
from mvp_explorer.views.learn.luck import LuckChapter
from mvp_explorer.views.learn.mvp.chapter import MVPChapter
from mvp_explorer.views.learn.shift import ShiftChapter
from mvp_explorer.views.learn.split import SplitChapter

# By their names in the address.
CHAPTERS: dict[str, type[Chapter]] = {
    "split": SplitChapter,
    "luck": LuckChapter,
    "groups": GroupsChapter,
    "shift": ShiftChapter,
    "mvp": MVPChapter,
}


def contents_grid(chosen: str) -> Grid:
    titles = {
        name: f"{number}\u2002{chapter.title}"
        for number, (name, chapter) in enumerate(CHAPTERS.items(), 1)
    }
    return tabs_grid("chapter", titles, chosen)
