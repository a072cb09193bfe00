"""The base of all data sources, and what they may use while loading."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

from cachetools import LRUCache
from pydantic import Field

from mvp_core.errors import InputError
from mvp_core.groups import Group
from mvp_explorer.data.options import Option, Options
from mvp_explorer.data.ranges import Range
from mvp_explorer.data.stream import MAX_ROUNDS, Stream

MAX_UPLOAD_BYTES = 200 * 2**20
MAX_FILE_BYTES = 2**30

Progress = Callable[[float, str], None]
Seed = Annotated[
    int,
    Field(title="Data seed", description="Another seed draws the data afresh.", ge=0, lt=2**32),
]
Length = Annotated[int, Range(500, 50_000, log=True), Field(title="Rounds", description="Length.")]
Origin = Annotated[
    Literal["stand-in", "download", "file"],
    Field(
        title="Data from",
        description="A real stand-in that works offline, the paper's data, or your own copy.",
    ),
]


class NeedsDownload(InputError):
    """The data is public but not on disk, and the user has not yet agreed to fetch it."""


class NeedsFile(InputError):
    """The settings name a file that this visitor has not provided."""


class FileRef(Options):
    """Names a file by its content, so that settings never hold the data itself."""

    name: str
    digest: str


def digests_of(files: Iterable[FileRef]) -> frozenset[str]:
    return frozenset(file.digest for file in files)


def ignore_progress(share: float, text: str) -> None:
    pass


@dataclass
class Context:
    """One visitor's or one command's surroundings. Nothing in it is shared with others."""

    progress: Progress = ignore_progress
    may_download: bool = False
    byte_limit: int = MAX_UPLOAD_BYTES
    files: dict[str, bytes] = field(default_factory=dict)
    tables: LRUCache = field(default_factory=lambda: LRUCache(4))
    streams: LRUCache = field(default_factory=lambda: LRUCache(3))

    def add_file(self, name: str, content: bytes) -> FileRef:
        file = FileRef(name=name, digest=hashlib.sha256(content).hexdigest()[:20])
        self.files[file.digest] = content
        return file

    def for_worker(self, progress: Progress = ignore_progress) -> "Context":
        """A copy that another thread or process can use without touching this one."""
        worker = Context(progress, byte_limit=self.byte_limit, files=self.files)
        worker.tables.update(self.tables)
        return worker

    def content(self, file: FileRef) -> bytes:
        if file.digest not in self.files:
            raise NeedsFile(
                f"These settings were made with the file “{file.name}”. Links and settings "
                "never contain your data, so please provide that file."
            )
        return self.files[file.digest]


class Source(Options):
    """A data set's options. `kind` is its name in saved settings and must never change."""

    title: ClassVar[str]
    suits: ClassVar[Mapping[str, Any]] = {}  # settings to start from with this data set
    holds_only_public_data: ClassVar[bool] = False
    is_simulated: ClassVar[bool] = False
    kind: str
    horizon: int | None = Field(
        None,
        ge=0,
        le=MAX_ROUNDS,
        title="Horizon",
        description="How many dates, or rounds where there are none, pass before an outcome can be "
        "used. 0 learns from each row at once. Automatic is as the data shows it.",
    )

    def load(self, context: Context) -> Stream:
        raise NotImplementedError

    @property
    def private(self) -> bool:
        """Whether its data must stay off the disk and out of the caches that visitors share."""
        return not self.holds_only_public_data

    @property
    def is_from_a_file(self) -> bool:
        return self.private

    @property
    def redraws(self) -> bool:
        """Whether another data seed gives other data."""
        return "seed" in type(self).model_fields

    def seconds_to_load(self) -> float:
        """A rough figure, for estimating the cost of a sweep that redraws the data."""
        return 0.3

    def seconds_to_rescore(self) -> float:
        """What each run of a method with its own half-data model adds to that."""
        return 0

    def hidden_options(self) -> set[str]:
        """Options that have no effect, given the others."""
        return set()

    def numbers(self) -> dict[str, Option]:
        """The options that a sweep can vary."""
        left_out = {"seed", *self.hidden_options()}
        options = self.options().items()
        return {name: each for name, each in options if each.is_number and name not in left_out}

    def knobs(self) -> tuple[str, ...]:
        """The numbers that can be dragged, since the data is quick to draw again."""
        return ()

    def own_name(self, option: str) -> str:
        """The number of rounds goes by two names, and either will do for any data set."""
        other = {"rounds": "length", "length": "rounds"}.get(option)
        fields = type(self).model_fields
        return other if other in fields and option not in fields else option

    def with_options(self, values: Mapping[str, Any]) -> Self:
        """By the names that `options` gives them."""
        changes = {self.own_name(name): value for name, value in values.items()}
        if unknown := changes.keys() - (
            type(self).model_fields.keys() - {"kind", "files", "arguments"}
        ):
            raise self._no_such_option(min(unknown))
        return self.changed(**changes)

    def _no_such_option(self, name: str) -> InputError:
        return InputError(
            f"This data set has no option “{name:.40}”, and nor has a method that is on. The data "
            f"set has {', '.join(self.options())}."
        )

    def carried_over(self, groups: tuple[Group, ...], earlier: Self) -> tuple[Group, ...]:
        """The groups that a user chose under the `earlier` options, as they are to be now."""
        return groups


class IntervalSource(Source):
    """A built-in data set whose sets are intervals."""

    scale: Literal["auto", "learned"] = Field(
        "auto",
        title="Error scale",
        description="Auto is the data set's own. Learned puts an error model under every method.",
    )


class SourceWithOrigin(IntervalSource):
    """A data set of the paper, which comes from a stand-in, a download or the user's own copy."""

    origin: Origin = "stand-in"
    files: tuple[FileRef, ...] = ()
    seed: Seed = 0

    @property
    def private(self) -> bool:
        return self.origin == "file" or bool(self.files)
