"""One run, from Python."""

import warnings
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import pandas as pd

from mvp_core._support.files import write_files
from mvp_core.errors import InputError
from mvp_explorer.api.keywords import (
    Data,
    Groups,
    Methods,
    naming_keywords,
    refusing_by_keyword,
    settings_from,
)
from mvp_explorer.data.source import MAX_FILE_BYTES, Context
from mvp_explorer.experiments import run as experiment
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.bands import exported_units
from mvp_explorer.experiments.learned import learned_line
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.explore import notes, search_notes
from mvp_explorer.views.explore.headline import finding, headline_of
from mvp_explorer.views.export import plots, tables
from mvp_explorer.views.export.summary import method_figures, spot_figures

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_SPOT_COLUMNS = ("method", "name", "condition", "n", "coverage", "ci_low", "ci_high", "mean_width")


def run(
    data: Data,
    methods: Methods | None = None,
    groups: Groups | None = None,
    delta: float | None = None,
    **options: object,
) -> "Run":
    """Plays methods on data, and gives the figures of the page and of the command.

    What changes the meaning of those figures is also raised as a warning. So is a fault in a method
    of your own, and the other methods still run.

    Parameters
    ----------
    data : table, path, str or function
        A pandas or polars table, or the path of a data file, which are read as an upload is. Or the
        name of a data set, or a function as for `dataset`. Or saved settings, as a path or a link.
    methods : list of str or class, optional
        Names such as "mvp" and "aci", the library's classes, or your own, as for `method`. The
        default is that of the page.
    groups : list of str or dict, optional
        The groups to protect: columns, conditions such as "miles > 2000", or dicts from names to
        conditions. The default is the data's own, and `[]` leaves only "Everyone".
    delta : float, optional
        The share of rounds that may be missed. The default is 0.1, or that of the saved settings.
    **options
        Any option of the data set or of a method, such as `rounds=3000`, `m=20` or `step=0.1`, and
        the flags of `mvp-explorer run`, such as `actual="sales"`, `watch=["hour"]` or `horizon=7`.
        `seed` sets MVP's coin, and the data's seed if it has one, as a sweep that redraws does.
        `file` gives the table or the paths that saved settings ask for.

    Returns
    -------
    Run
        It has `headline`, `summary`, `groups`, `rounds`, `weak_groups` and `notes`, and the calls
        `plot`, `report`, `talk` and `link`.

    Examples
    --------
    >>> import mvp_explorer as mx
    >>> result = mx.run("flights", methods=["mvp", "split"])
    >>> result.summary["mean_width"].round(1).to_dict()
    {'mvp': 55.9, 'split': 54.5}
    """
    context = Context(byte_limit=MAX_FILE_BYTES)
    with refusing_by_keyword():
        settings = settings_from(data, methods, groups, delta, options, context)
        result = Run(experiment.run(settings, context), context)
    for warning in result._warnings:
        warnings.warn(warning, stacklevel=2)
    return result


class Run:
    """What `run` returns. Widths are in the data's unit, which is `unit`.

    For prices they are those of squared returns, as in the command's JSON. The pages' widths then
    stand beside them, under names with `band_`.
    """

    def __init__(self, result: experiment.Result, context: Context) -> None:
        self._result = result
        self._context = context

    @cached_property
    def headline(self) -> str:
        """The finding, in the words of the page."""
        return headline_of(self._result)

    @property
    def unit(self) -> str:
        """The unit of the widths in the tables."""
        return exported_units(self._result.setup.stream)["unit"]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each method, indexed by its name, with the figures of `--json`."""
        figures = {name: method_figures(run) for name, run in self._result.runs.items()}
        return pd.DataFrame.from_dict(figures, orient="index").rename_axis("method")

    @cached_property
    def groups(self) -> pd.DataFrame:
        """A row for each group, with each method's coverage, width and share of unbounded sets."""
        return tables.group_table(self._result).set_index("group")

    @cached_property
    def rounds(self) -> pd.DataFrame:
        """A row for each round, with its features and each method's threshold, set and hit."""
        return tables.round_table(self._result)

    @cached_property
    def weak_groups(self) -> pd.DataFrame:
        """The groups that a search finds to be covered too rarely, each method's worst first."""
        rows = [
            {"method": name, **spot}
            for name, run in self._result.runs.items()
            for spot in spot_figures(run)
        ]
        return pd.DataFrame(rows) if rows else pd.DataFrame(columns=list(_SPOT_COLUMNS))

    @cached_property
    def notes(self) -> list[str]:
        """What was guessed, searched and learned, and what to know before trusting the figures."""
        result = self._result
        said = [
            *result.setup.stream.plain_notes,
            learned_line(result.setup),
            result.setup.timing.text,
            search_notes.search_line(result, finding(result)),
            *notes.caveats(result),
        ]
        return [*self._warnings, *map(naming_keywords, filter(None, said))]

    def plot(
        self,
        kind: Literal["coverage", "thresholds", "widths", "calibration"] = "coverage",
        group: str | None = None,
    ) -> "Figure":
        """Draws one of Explore's charts. It has no title, so that it suits a paper.

        Parameters
        ----------
        kind : {"coverage", "thresholds", "widths", "calibration"}, default "coverage"
            Coverage in each group, thresholds over time, mean widths, or coverage by width. With no
            groups, coverage and widths are drawn over time.
        group : str, optional
            A group to follow. Thresholds and widths are drawn for it and for its opposite, and else
            for the two groups whose errors differ most.

        Returns
        -------
        plotly.graph_objects.Figure
            Up to five methods stand side by side.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> mx.run("scenario").plot("widths").layout.xaxis.title.text
        'Mean width (units of y)'
        """
        return plots.run_figure(self._result, kind, group)

    def report(self, path: str | PathLike[str]) -> None:
        """Writes the report, which opens offline.

        Parameters
        ----------
        path : str or path
            An `.html` file. One that is there already is replaced.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     mx.run("scenario").report(f"{folder}/report.html")
        """
        from mvp_explorer.views.export.report import report

        write_files({_ending_in(path, ".html"): report(self._result).encode()})

    def talk(self, path: str | PathLike[str]) -> None:
        """Writes the talk on this data and these groups. It always compares the same methods.

        Parameters
        ----------
        path : str or path
            An `.html` or a `.pptx` file. One that is there already is replaced.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     mx.run("scenario").talk(f"{folder}/talk.pptx")
        """
        from mvp_explorer.lessons.talk.scenes.order import talk_of
        from mvp_explorer.lessons.talk.story import Story
        from mvp_explorer.views.present.files import FILES

        file = _ending_in(path, ".html", ".pptx")
        settings = self._result.settings
        with refusing_by_keyword():
            story = Story.about(settings, self._context)
        write_files({file: FILES[file.suffix.lower()](story, talk_of(story, settings.presenter))})

    def link(self, server: str = "http://localhost:8501") -> str:
        """Gives the address that opens this run in Explore.

        It holds none of your rows and no code. The page asks for your file, which for a table is
        what `to_csv(index=False)` writes, and its server must have loaded your plug-ins.

        Parameters
        ----------
        server : str, default "http://localhost:8501"
            Where the dashboard is served.

        Returns
        -------
        str
            The link. `run` and `sweep` take it too.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> result = mx.run("scenario", rounds=500, m=10)
        >>> mx.run(result.link()).summary.equals(result.summary)
        True
        """
        return f"{server.rstrip('/')}/?s={storage.to_token(self._result.settings)}"

    def __repr__(self) -> str:
        board = tables.scoreboard(self._result).to_string(index=False)
        return "\n".join([*self._warnings, self.headline, board, tables.about_widths(self._result)])

    def _repr_html_(self) -> str:
        groups = markup.frame_table(tables.readable_groups(self._result))
        return tag(
            "div",
            *(tag("p", warning) for warning in self._warnings),
            tag("p", tag("b", self.headline)),
            markup.frame_table(tables.scoreboard(self._result)),
            tag("p", tables.about_widths(self._result)),
            tag("details", tag("summary", "Groups"), groups),
            tag("details", tag("summary", "Notes"), markup.bullets(self.notes)),
        )

    @property
    def _warnings(self) -> list[str]:
        return list(map(naming_keywords, search_notes.warnings(self._result)))


def _ending_in(path: str | PathLike[str], *suffixes: str) -> Path:
    file = Path(path)
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{file.name}: the file must end in {' or '.join(suffixes)}.")
    return file
