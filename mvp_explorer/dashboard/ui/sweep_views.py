"""The views of the Sensitivity page. Each draws its controls, runs its sweep and shows it."""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import Any

from mvp_explorer.dashboard.server import state
from mvp_explorer.dashboard.server.inbox import Handler
from mvp_explorer.dashboard.ui.component import show_grid
from mvp_explorer.dashboard.ui.sweep_controls import Controls
from mvp_explorer.experiments import formats, tuning
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.run import Result
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.setup import chosen_groups
from mvp_explorer.experiments.sweep_knobs import (
    affects,
    cuts_short,
    knob_named,
    knob_values,
    settings_at,
)
from mvp_explorer.views.common.blocks import Grid, Panel
from mvp_explorer.views.common.markup import tag
from mvp_explorer.views.common.style import short_name
from mvp_explorer.views.sensitivity import advice, charts
from mvp_explorer.views.sensitivity.knob_map import KnobMap
from mvp_explorer.views.sensitivity.one_knob import one_knob as one_knob_grid
from mvp_explorer.views.sensitivity.rivals import about_rivals, rivals_grid

_TUNED_FOR = ("lowest_group", "lowest_stretch", "worst_group_error", "calibration_error")
_ABOUT_NOISE = (
    f"A knob matters if it moves the median by more than {100 * advice.NEGLIGIBLE:g} points and "
    "the noise, which is two standard deviations between seeds."
)
_ABOUT_STEPS = (
    f"Best: the narrowest within {100 * tuning.STEP_TOLERANCE:g} point of the method’s best figure "
    "on the earlier half. Shown: the later half."
)
_ABOUT_SUGGESTION = (
    f"Each dot is an m and an η. Suggested: the narrowest within {100 * tuning.TOLERANCE:g} "
    "points of the least error."
)


def one_knob(controls: Controls) -> None:
    result = controls.result
    knob = controls.knob("Knob", prefer=_usual_knob(controls))
    metric = controls.figure(name for name in METRICS if name != "mean_width")
    count, seeds, redraw = controls.effort()
    sweep = Sweep(controls.settings, {knob: _values(knob, result, count)}, seeds, redraw)
    if found := controls.run(
        {knob: sweep}, lambda f: advice.about_one_knob(sweep, f[knob], metric)
    ):
        now = _now(knob, result)
        unit = result.setup.stream.unit
        grid = one_knob_grid(sweep, found[knob], metric, now, unit)
        _show(grid, sweep, "Bands hold the middle half of the seeds.")


def two_knobs(controls: Controls) -> None:
    result = controls.result
    visitor = state.visitor()
    # A cell opens in Explore, which cannot end a run early.
    unfit = ("length",) if cuts_short("length", result.settings) else ()
    across = controls.knob("Across", unfit, prefer=_usual_knob(controls))
    up = controls.knob("Up", (*unfit, across), prefer="eta" if across == "m" else "m")
    metric = controls.figure(METRICS, "Colour")
    method, rival = _pair_of_methods(controls, across, up)
    count, seeds, redraw = controls.effort()
    values = {knob: _values(knob, result, count) for knob in (across, up)}
    # A method that has one of the knobs stays on, though the map may not show it.
    owners = [_owner(knob, [method, *controls.settings.methods]) for knob in values]
    methods = [method, *([rival] if rival else []), *owners]
    sweep = Sweep(controls.settings.changed(methods=methods), values, seeds, redraw)

    def open_cell(verb: str, cell: str) -> None:
        column, row = map(int, cell.split(","))
        point = {across: values[across][column], up: values[up][row]}
        visitor.open_in_explore(
            settings_at(result.settings, result.setup.stream, point), formats.one_of_several(seeds)
        )

    def drawn(found: dict) -> KnobMap:
        return KnobMap(sweep, found[""], metric, method, rival)

    if found := controls.run({"": sweep}, lambda found: drawn(found).headline()):
        note = "Click a cell to open its setting in Explore."
        if "eta" in values and (eta := _now("eta", result)):
            note += f" MVP’s η is now {formats.knob_text(eta)}."
        knob_map = drawn(found)
        if knob_map.has_cells:
            grid = Grid([knob_map.chart(result.setup.stream.unit)], fill=(1,))
            _show(grid, sweep, f"{knob_map.key} {note}", open_cell)


def _pair_of_methods(controls: Controls, across: str, up: str) -> tuple[str, str | None]:
    """The one to map, and perhaps one to take from it. By default, they have both knobs."""
    methods = controls.settings.methods
    names = {name: short_name(name) for name in methods}
    names |= {
        f"{one}-{other}": f"{names[one]} − {names[other]}"
        for one, other in permutations(methods, 2)
    }
    usual = max(methods, key=lambda name: affects(across, name) + affects(up, name))
    if lacking := [knob for knob in (across, up) if not affects(knob, usual)]:
        usual += f"-{_owner(lacking[0], methods)}"
    method, _, rival = controls.choice("Of", names, usual).partition("-")
    return method, rival or None


def _owner(knob: str, methods: Sequence[str]) -> str:
    return next(name for name in methods if affects(knob, name))


def which_matters(controls: Controls) -> None:
    _, seeds, redraw = controls.effort(values=False)
    settings = controls.result.settings
    sweeps = {knob: advice.effect_sweep(settings, knob, seeds, redraw) for knob in advice.SENSIBLE}
    if found := controls.run(sweeps, lambda f: advice.about_effects(advice.effects_of(f))):
        grid = Grid([charts.effect_chart(advice.effects_of(found))], fill=(1,))
        _show(grid, sweeps["m"], _ABOUT_NOISE)


def rivals(controls: Controls) -> None:
    result = controls.result
    metric = controls.figure(_TUNED_FOR, "Tuned for")
    settings = controls.settings.changed(**result.setup.steps(result.settings))
    sweeps = tuning.step_sweeps(settings, result.setup.stream, *controls.effort())

    def tuned(found: dict) -> dict[str, tuning.Tuned]:
        whole = (name for name, table in found.items() if len(table) >= sweeps[name].rows)
        return {name: tuning.tuned(sweeps[name], found[name], metric) for name in whole}

    if ready := tuned(
        controls.run(sweeps, lambda f: about_rivals(tuned(f), metric, result.target))
    ):
        grid = rivals_grid(ready, metric, result.target, result.setup.stream.unit)
        _show(grid, sweeps["mvp"], _ABOUT_STEPS)


def trade_off(controls: Controls) -> None:
    result = controls.result
    (_, seeds, redraw) = controls.effort(values=False)
    current = {"m": result.settings.m, "eta": result.eta()}
    sweep = advice.trade_off_sweep(result.settings, current["eta"], seeds, redraw)
    table = controls.run({"": sweep}, lambda f: advice.about_suggestion(f[""], current)).get("")
    if table is None or len(medians := advice.medians_over_seeds(table)) < sweep.points:
        return
    best = advice.suggestion(medians)
    grid = charts.trade_off(medians, {"Suggested": best, "Now": current}, result.setup.stream.unit)
    _show(grid, sweep, _ABOUT_SUGGESTION)
    controls.row.button(
        "Open the suggestion in Explore",
        on_click=state.visitor().open_in_explore,
        args=[result.settings.changed(**best), formats.one_of_several(seeds)],
    )


def _usual_knob(controls: Controls) -> str:
    """That of a user's own method, if there is one."""
    return next(iter(controls.settings.own_options()), "m")


def _show(grid: Grid, sweep: Sweep, note: str, on_action: Handler | None = None) -> None:
    """The note joins the grid, so that both fit in the window."""
    grid.blocks.append(
        Panel(id="seeds", html=tag("p", note, " ", advice.about_seeds(sweep), kind="note"))
    )
    grid.fill += (0,)
    show_grid("sweep", grid, on_action)


def _values(knob: str, result: Result, count: int) -> list[Any]:
    """The roundest that are all different, since they label a heat map's rows and columns."""
    choices = (knob_values(knob, result.settings, result.setup.stream, count, d) for d in (1, 2))
    return max(choices, key=len)


def _now(knob: str, result: Result) -> float | None:
    """The knob's present value, also where that is automatic."""
    settings = result.settings
    setup = result.setup
    if knob == "eta":
        return result.eta() if "mvp" in result.runs else settings.eta
    settled = {
        "warm_up": setup.warm_up,
        "horizon": setup.timing.horizon or None,
        "groups": sum(group.protected for group in chosen_groups(settings, setup.stream)),
        **setup.steps(settings),
    }
    return settled[knob] if knob in settled else knob_named(knob, settings).value


VIEWS: dict[str, Callable[[Controls], None]] = {
    "One knob": one_knob,
    "Two knobs": two_knobs,
    "Which knob matters?": which_matters,
    "Rivals at their best": rivals,
    "Trade-off": trade_off,
}
