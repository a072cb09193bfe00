"""Settings of formats 1 and 2 keep the guesses of their release, which differ from today's here.

The differences depend on the table, so they cannot be settled when the settings are opened.
"""

from collections.abc import Callable
from dataclasses import replace

from mvp_core.groups.group import one_per_value
from mvp_core.scores.typical_error import Kind
from mvp_explorer.data.models.volatility import YESTERDAY
from mvp_explorer.data.reader import Table
from mvp_explorer.data.stream import Stream
from mvp_explorer.data.upload import default_groups
from mvp_explorer.data.upload.detect.forecast_log import ForecastLog
from mvp_explorer.data.upload.detect.guess import USUAL_COVERAGE
from mvp_explorer.data.upload.detect.questions import Unclear
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.options import UploadOptions
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.rows import Rows


def roles_of(options: UploadOptions, table: Table, guess: Callable[[], Roles]) -> Roles:
    """As they were set, or else as guessed. What a release did not ask is not asked now."""
    if options.roles and options.from_version_1:
        return _without_stray_bounds(table, options.roles)
    try:
        return options.roles or guess()
    except Unclear as question:
        is_older = options.from_version_2 if question.assumed_until == 2 else options.from_version_1
        if is_older and question.assumed:
            return question.assumed
        raise


def rows_of(options: UploadOptions, table: Table, roles: Roles) -> Rows:
    cls = _Version1 if options.from_version_1 else _Version2 if options.from_version_2 else Rows
    return cls(table, roles, options)


class _Version2(Rows):
    asks_about_leads = False
    wants_fewest_series_columns = True
    fits_on_columns_from_outcome = True
    groups_classes_by_labels = False

    @property
    def automatic_scale(self) -> Kind:
        return "shared" if self.series is None else "series"

    def finished(self, stream: Stream) -> Stream:
        """Only columns of text gave default groups."""
        if self.roles.layout in ("classes", "prices"):
            return stream
        text = stream.features.select_dtypes("category")
        text = text.drop(columns=["weekday", "month", self.made], errors="ignore")
        columns = [name for name in text if default_groups.has_few_values(text[name])]
        chosen = columns[: default_groups.MOST_COLUMNS]
        groups = [group for name in chosen for group in one_per_value(text, name)]
        return replace(stream, groups=(*groups, *default_groups.by_time(self, stream.features)))


class _Version1(_Version2):
    fits_on_row_numbers = True

    def finished(self, stream: Stream) -> Stream:
        """No group was watched, a shared scale never moved, and every period was called a day."""
        stream = super().finished(stream)
        if self.roles.layout == "prices":
            stream.features[YESTERDAY] = stream.features.filter(regex="'s volatility$").iloc[:, 0]
            return stream
        return replace(
            stream,
            groups=tuple(group for group in stream.groups if group.protected),
            error_scale=None if stream.error_scale == "shared" else stream.error_scale,
        )


def _without_stray_bounds(table: Table, roles: Roles) -> Roles:
    """The first release stored a lower and an upper column beside a prediction, related or not."""
    if roles.layout != "predictions" or not (roles.lower or roles.upper):
        return roles
    pairs = ForecastLog(Sample(table, None), USUAL_COVERAGE).pairs
    matches = any((pair.lower, pair.upper) == (roles.lower, roles.upper) for pair in pairs)
    return roles if matches else roles.changed(lower=None, upper=None)
