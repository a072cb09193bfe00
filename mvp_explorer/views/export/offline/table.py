"""The pictures of a saved page, and their file. `browser/live/picture_table.js` reads them."""

import base64
import gzip
from collections.abc import Mapping
from typing import Any, NamedTuple

from mvp_explorer.views.common.assets import LIVE_STYLES, bundle, stylesheet
from mvp_explorer.views.common.blocks import Block, Chart, Grid, to_json
from mvp_explorer.views.common.markup import Html, joined, tag
from mvp_explorer.views.export.standalone import html_file

Part = dict[str, int]  # stands for something that the table holds


class OfflineFile(NamedTuple):
    html: bytes
    about: str  # what it holds, as its reader is told


class PictureTable:
    """Pictures have much in common, so each trace, layout, block and grid is held only once."""

    def __init__(self) -> None:
        self._parts: dict[str, int] = {}  # their numbers, by their JSON
        self._pictures: list[dict[str, Any]] = []

    def hold(self, grid: Grid) -> Part:
        return self._part(vars(grid) | {"blocks": list(map(self._block, grid.blocks))})

    def add(
        self,
        values: Mapping[str, Any],
        boards: Mapping[str, Part],
        links: Mapping[str, int] | None = None,
        passing: bool = False,
    ) -> None:
        """The first of `values` names the tab, and a tab opens on its first picture.

        `links` gives the number of the picture that each button's action leads to. A `passing`
        picture, such as one that is playing, is reached by a button alone.
        """
        picture = {"values": values, "boards": boards, "links": links or {}, "passing": passing}
        self._pictures.append(picture)

    def __len__(self) -> int:
        return len(self._pictures)

    def as_html(self, title: str) -> bytes:
        table = f'{{"parts":[{",".join(self._parts)}],"pictures":{to_json(self._pictures)}}}'
        packed = base64.b64encode(gzip.compress(table.encode(), 6, mtime=0)).decode()
        waiting = "Unpacking the pictures. They need JavaScript, which a preview may not run."
        body = [
            tag("main", waiting, id="page", kind="live-page"),
            tag("script", Html(packed), id="pictures", type="text/plain"),
        ]
        style = stylesheet(*LIVE_STYLES, "live_page", "saved/page")
        return html_file(title, style, joined(body), bundle("saved_page.js"), kind="").encode()

    def _block(self, block: Block) -> Part:
        if not isinstance(block, Chart):
            return self._part(block)
        figure = {
            "data": list(map(self._part, block.data)),
            "layout": self._part(block.layout),
            "frames": block.frames and [list(map(self._part, frame)) for frame in block.frames],
        }
        return self._part(vars(block) | figure)

    def _part(self, content: Any) -> Part:
        return {"part": self._parts.setdefault(to_json(content), len(self._parts))}
