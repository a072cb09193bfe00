"""What the visits of one browser share, so that a reload loses nothing.

The browser keeps a random key in a cookie. The belongings last as long as any of its visits does.
"""

import secrets
from collections.abc import Hashable
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from cachetools import LRUCache

from mvp_explorer.data.source import MAX_UPLOAD_BYTES, digests_of
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.adversary.page import GameScreen

COOKIE = "mvp-explorer-browser"  # views/browser/component.js sets it
_MOST_FILES = 4

_by_key: "WeakValueDictionary[str, Belongings]" = WeakValueDictionary()


@dataclass(eq=False)
class Belongings:
    key: str = field(default_factory=lambda: secrets.token_urlsafe(32))
    files: dict[str, bytes] = field(default_factory=dict)  # by digest, the oldest first
    # The last settings of each data set, file and sheet, for a return to it.
    earlier_data: dict[Hashable, Settings] = field(default_factory=dict)
    finished_jobs: LRUCache = field(default_factory=lambda: LRUCache(8))
    game: GameScreen | None = None

    def __post_init__(self) -> None:
        _by_key[self.key] = self

    @classmethod
    def of(cls, key: object) -> "Belongings":
        """A key that the server did not give out, or has forgotten, gets new ones and a new key."""
        return (_by_key.get(key) if isinstance(key, str) else None) or cls()

    def remember(self, settings: Settings) -> None:
        data = settings.data
        self.earlier_data[data.kind] = settings
        if isinstance(data, Upload):
            self.earlier_data[digests_of(data.files)] = settings

    def forget_old_files(self, in_use: set[str]) -> None:
        """A few are kept, so that Back finds them."""
        earlier = [digest for digest in self.files if digest not in in_use]
        while earlier and (
            len(self.files) > _MOST_FILES
            or sum(len(self.files[digest]) for digest in earlier) > MAX_UPLOAD_BYTES
        ):
            del self.files[earlier.pop(0)]
