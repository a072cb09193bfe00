"""Explore in a notebook."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from mvp_explorer.api.keywords import Data, Groups, Methods, refusing_by_keyword, settings_from
from mvp_explorer.data.source import MAX_FILE_BYTES, Context
from mvp_explorer.experiments.run import run

if TYPE_CHECKING:
    from mvp_explorer.api.widget import Explorer


def explore(
    data: Data,
    methods: Methods | None = None,
    groups: Groups | None = None,
    delta: float | None = None,
    **options: object,
) -> "Explorer":
    """Shows Explore in a notebook, with knobs that redraw it while they are dragged.

    It needs anywidget, which the extra `notebook` installs. The knobs answer while no cell runs.

    Parameters
    ----------
    data : table, path, str or function
        As for `run`.
    methods : list of str or class, optional
        As for `run`. The knobs are those of these methods, and those of the data.
    groups : list of str or dict, optional
        As for `run`.
    delta : float, optional
        Where the knob of the miss rate starts.
    **options
        As for `run`.

    Returns
    -------
    Explorer
        A widget, which shows itself as a cell's last value. Its `settings` are the knobs' values
        when they were last let go, as keywords of `run`. Its `result` is what `run` gives for all
        that it shows then, with any group that was protected by a click.

    Examples
    --------
    >>> import mvp_explorer as mx
    >>> explorer = mx.explore("flights", methods=["mvp"], m=20)
    >>> explorer.settings
    {'delta': 0.1, 'm': 20, 'r': 1000, 'eta': None}
    >>> explorer.result.summary.equals(mx.run("flights", ["mvp"], **explorer.settings).summary)
    True
    """
    if not find_spec("anywidget"):
        raise ImportError(
            "mx.explore needs anywidget. Run `pip install anywidget`, and start Jupyter again."
        )
    from mvp_explorer.api.widget import Explorer

    context = Context(byte_limit=MAX_FILE_BYTES)
    with refusing_by_keyword():
        settings = settings_from(data, methods, groups, delta, options, context)
        return Explorer(run(settings, context), context)
