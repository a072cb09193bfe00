"""A study over seeds and settings, from Python."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from mvp_core._support.arrays import whole_number
from mvp_core.errors import InputError
from mvp_explorer.api.keywords import Data, Groups, Methods, refusing_by_keyword, settings_from
from mvp_explorer.data.source import MAX_FILE_BYTES, Context
from mvp_explorer.data.stream import Stream
from mvp_explorer.experiments.bands import PREFIX, with_band_widths
from mvp_explorer.experiments.figures import METRICS, faults_in
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.streams import load_stream
from mvp_explorer.experiments.sweep_knobs import grid_of
from mvp_explorer.plugins.faults import OwnFault
from mvp_explorer.views.common.markup import Html, tag
from mvp_explorer.views.export import plots
from mvp_explorer.views.sensitivity.advice import about_seeds

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_QUIET_SECONDS = 2
_SHOWN = ("coverage", "lowest_group", "mean_width", "unbounded_share")


def sweep(
    data: Data,
    methods: Methods | None = None,
    vary: Mapping[str, Iterable[float] | None] | None = None,
    seeds: int = 20,
    *,
    groups: Groups | None = None,
    delta: float | None = None,
    redraw: bool | None = None,
    **options: object,
) -> "Study":
    """Repeats a run over seeds, at every combination of some settings.

    It shows its progress once it has taken two seconds, and Ctrl-C stops it. It uses every core,
    through joblib, so `joblib.parallel_config` can send it elsewhere, as to a Dask cluster. The
    results do not depend on where it runs.

    Parameters
    ----------
    data : table, path, str or function
        As for `run`.
    methods : list of str or class, optional
        As for `run`. If one of your own fails, a warning says so, and those runs are left out.
    vary : dict of str to list, optional
        The values to try for any number of a method or of the data set, or for `warm_up`. None in
        place of a list gives ten values over the knob's range.
    seeds : int, default 20
        The number of seeds. They count up from that of `run`.
    groups : list of str or dict, optional
        As for `run`.
    delta : float, optional
        As for `run`.
    redraw : bool, optional
        Whether a seed draws the data afresh, and not only MVP's coin. By default it does on
        simulated data. On real data that is shuffled or split at random, True does that again.
    **options
        As for `run`.

    Returns
    -------
    Study
        It has `runs` and `summary`, and the calls `differences` and `plot`.

    Examples
    --------
    >>> import mvp_explorer as mx
    >>> study = mx.sweep("scenario", ["mvp", "aci"], vary={"rounds": [500, 1000]}, seeds=3)
    >>> len(study.runs), len(study.summary)
    (12, 4)
    """
    context = Context(byte_limit=MAX_FILE_BYTES)
    typed = {name: _numbers(name, values) for name, values in (vary or {}).items()}
    with refusing_by_keyword():
        settings = settings_from(data, methods, groups, delta, options, context)
        stream = load_stream(settings.data, context)
        redraw = settings.data.is_simulated if redraw is None else redraw
        seeds = whole_number("seeds", seeds, 1, 10**6)
        planned = Sweep(settings, grid_of(typed, settings, stream), seeds, redraw)
        planned.check_values(stream)
        # In a notebook, a bar that is wiped leaves an empty red strip.
        stays = not sys.stderr.isatty()
        with tqdm(total=planned.rows, unit="run", delay=_QUIET_SECONDS, leave=stays) as bar:

            def progress(share: float, text: str) -> None:
                bar.update(round(share * planned.rows) - bar.n)

            table = planned.table(replace(context, progress=progress))
    if table.empty:
        raise OwnFault(" ".join(faults_in(table)))
    for fault in faults_in(table):
        warnings.warn(fault, stacklevel=2)
    return Study(planned, table, list(typed), stream)


def _numbers(name: str, values: Any) -> list[float] | None:
    if values is None:
        return None
    numbers = list(values) if np.iterable(values) else []
    if not numbers or not all(isinstance(each, Real) for each in numbers):
        raise InputError(f"vary[{name!r}] must be a list of numbers, not {values!r:.60}.")
    return [each.item() if isinstance(each, np.generic) else each for each in numbers]


class Study:
    """What `sweep` returns. Its figures and their unit are those of `run`."""

    def __init__(
        self, planned: Sweep, table: pd.DataFrame, knobs: list[str], stream: Stream
    ) -> None:
        self._sweep = planned
        self._table = table
        self._knobs = knobs  # as they were typed
        self._stream = stream

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each method, seed and setting."""
        table = self._table.drop(columns="microseconds_per_round")
        table.attrs = {}
        return table.rename(columns=dict(zip(self._sweep.grid, self._knobs, strict=True)))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each method and setting, with the number of its `seeds`.

        Each figure is a mean over those, and its standard error follows it, as in `coverage_se`.
        """
        return self._with_errors(self.runs)

    def differences(self, against: str | None = None) -> pd.DataFrame:
        """Gives each other method's figures less those of one, paired by seed.

        Both methods of a pair saw the same data, so its luck cancels.

        Parameters
        ----------
        against : str, optional
            The name of the method whose figures are taken off. The default is the first.

        Returns
        -------
        pandas.DataFrame
            It has the form of `summary`: the mean differences and their standard errors.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> study = mx.sweep("scenario", ["mvp", "split"], seeds=5)
        >>> bool(study.differences("split").loc["mvp", "lowest_group"] > 0.1)
        True
        """
        methods = list(self.runs["method"].unique())
        against = against or methods[0]
        if against not in methods:
            raise InputError(f"against must be one of {', '.join(methods)}, not {against!r}.")
        runs = self.runs.set_index([*self._knobs, "seed"])
        baseline = runs[runs["method"] == against].drop(columns="method")
        others = runs[(runs["method"] != against) & runs.index.isin(baseline.index)]
        paired = others[baseline.columns] - baseline.loc[others.index].to_numpy()
        return self._with_errors(paired.assign(method=others["method"].to_numpy()).reset_index())

    def plot(self, figure: str = "lowest_group") -> "Figure":
        """Draws a chart of Sensitivity. It has no title, so that it suits a paper.

        With one knob, each method is a line of medians, in a band of the middle half of the seeds.
        With two, it is a map of the first method's medians. With none, each seed is a dot.

        Parameters
        ----------
        figure : str, default "lowest_group"
            "coverage", "lowest_group", "worst_group_error", "calibration_error", "lowest_stretch",
            "mean_width", "median_width" or "unbounded_share".

        Returns
        -------
        plotly.graph_objects.Figure
            The chart.

        Examples
        --------
        >>> import mvp_explorer as mx
        >>> study = mx.sweep("scenario", vary={"m": [5, 40]}, seeds=2, rounds=500)
        >>> study.plot("mean_width").layout.xaxis.title.text
        'Buckets m'
        """
        if figure not in METRICS:
            raise InputError(f"figure must be one of {', '.join(METRICS)}, not {figure!r}.")
        table = with_band_widths(self._table)
        return plots.sweep_figure(self._sweep, table, figure, self._stream.unit)

    def __repr__(self) -> str:
        return "\n".join([self._brief().to_string(), *self._about()])

    def _repr_html_(self) -> str:
        return tag(
            "div", Html(self._brief().to_html()), *(tag("p", line) for line in self._about())
        )

    def _with_errors(self, runs: pd.DataFrame) -> pd.DataFrame:
        by_setting = runs.drop(columns="seed").groupby(["method", *self._knobs], sort=False)
        with np.errstate(invalid="ignore"):  # the spread of infinite widths is undefined
            means, errors = by_setting.mean(), by_setting.sem()
        columns = {"seeds": by_setting.size()}
        for name in means.columns:
            columns |= {name: means[name], f"{name}_se": errors[name]}
        order = {method: place for place, method in enumerate(self.runs["method"].unique())}
        table = pd.DataFrame(columns)
        return table.iloc[np.argsort(table.index.get_level_values(0).map(order), kind="stable")]

    def _brief(self) -> pd.DataFrame:
        summary = self.summary
        brief = {}
        for name in _SHOWN:
            column = PREFIX + name if PREFIX + name in summary else name
            pairs = zip(summary[column], summary[f"{column}_se"], strict=True)
            brief[METRICS[name]] = [f"{mean:.3f} ± {error:.3f}" for mean, error in pairs]
        return pd.DataFrame(brief, index=summary.index)

    def _about(self) -> list[str]:
        means = f"Means ± standard errors. Widths are in {self._stream.unit}."
        return [f"{means} {about_seeds(self._sweep)}", *faults_in(self._table)]
