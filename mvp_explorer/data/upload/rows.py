"""Puts a user's rows in playing order, and says which are left out and why."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.wording import WARNING
from mvp_core.errors import InputError
from mvp_core.scores.typical_error import Kind
from mvp_core.timing import Clock
from mvp_explorer.data import spans
from mvp_explorer.data.reader import Table
from mvp_explorer.data.reader.messages import counted_rows
from mvp_explorer.data.reader.timeline import is_one_moment
from mvp_explorer.data.stream import Stream, Timing
from mvp_explorer.data.upload import delays, feed_faults, timing_signs
from mvp_explorer.data.upload.options import NONE, UploadOptions
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.series import guess_series, series_codes

MIN_ROWS = 30


class Rows:
    """`play_order` holds the row numbers that are still in play, as their forecasts are made.

    `order` is the stream's: the same, with the rows that have no outcome yet moved to the end.
    """

    # Older settings have other values for these, for `automatic_scale` and for `finished`.
    asks_about_leads = True
    wants_fewest_series_columns = False
    fits_on_columns_from_outcome = False
    fits_on_row_numbers = False
    groups_classes_by_labels = True

    def __init__(self, table: Table, roles: Roles, options: UploadOptions) -> None:
        self.table = table
        self.roles = roles
        self.options = options
        self.play_order = table.cells.index
        self.notes = list(table.notes)
        self.waiting = pd.Series(False, self.play_order)
        self.dates: pd.Series | None = None  # as written: timestamps, or step numbers
        self.instants: pd.Series | None = None  # only if the rows are in their order
        self.delays: delays.Delays | None = None
        self.made: str | None = None
        self._cutoffs: pd.Series | None = None  # where the file's dates are those of the forecasts
        self.series_names: tuple[str, ...] = ()
        self.series: pd.Series | None = None
        self.ignored = tuple(dict.fromkeys(map(table.find, options.ignore)))
        self.bounds: dict[str, pd.Series] = {}  # by column, since they may be infinite
        self.from_outcome: tuple[str, ...] = ()
        self._order_by_date()
        self._leave_out_spans()

    @property
    def in_roles(self) -> set[str]:
        """The columns that say what was forecast, and when."""
        roles = self.roles
        named = filter(None, [roles.predicted, roles.lower, roles.upper])
        return {self.table.find(name) for name in named if self.table.has(name)} | (
            {self.made} if self.made else set()
        )

    @property
    def order(self) -> pd.Index:
        waiting = self.waiting.loc[self.play_order].to_numpy()
        return self.play_order[~waiting].append(self.play_order[waiting])

    @property
    def pending(self) -> int:
        return int(self.waiting.loc[self.play_order].sum())

    @property
    def automatic_scale(self) -> Kind:
        return "learned"

    def finished(self, stream: Stream) -> Stream:
        return stream

    def leave_out(self, unusable: pd.Series, reason: str) -> None:
        dropped = unusable.loc[self.play_order].to_numpy()
        self.notes += counted_rows(self.play_order[dropped], reason)
        self.play_order = self.play_order[~dropped]

    def settle(self, outcome: pd.Series, predictions: Sequence[pd.Series] = ()) -> None:
        """Finds the timing, the series, and the rows that are still forecasts."""
        for column in predictions:
            self.leave_out(column.isna(), f"no value in “{column.name}”")
        taken = {str(column.name) for column in (outcome, *predictions)}
        if len(self.play_order) >= MIN_ROWS:
            self._find_delays(taken)
        if len(self.play_order) >= MIN_ROWS:
            self._find_series(taken, predictions)
            self._check_timing(outcome)
            self._check_feed(outcome, predictions)
        self._find_forecasts(outcome)
        complete = len(self.play_order) - self.pending
        most = self.options.most_rounds
        if complete < MIN_ROWS:
            raise InputError(
                f"Too few rows: {complete} are complete, and at least {MIN_ROWS} are needed. Add "
                f"more history. {' '.join(self.notes)}"
            )
        if self.options.order == "shuffle":
            positions = np.arange(len(self.play_order))
            np.random.default_rng(self.options.seed).shuffle(positions[:complete])
            self.play_order = self.order[positions]
        if most and complete > most:
            self.play_order = self.order[:most]

    @property
    def times(self) -> pd.Series:
        """What a span counts in: the dates or steps, or else the numbers of the rows."""
        rows = self.table.cells.index
        return pd.Series(rows, rows, name="row") if self.dates is None else self.dates

    def numbers(self, role: str) -> pd.Series:
        values = self.table.numbers(name := self.roles.column(role))
        self.notes += self.table.notes_on(name)
        return values

    def values(self, column: pd.Series) -> Floats:
        return column.loc[self.order].to_numpy(np.float64, copy=True)

    def outcomes(self, column: pd.Series) -> Floats:
        return self.values(column)[: len(self.play_order) - self.pending]

    def identity(self) -> pd.DataFrame:
        order = self.order
        columns = {"row": order.to_numpy()}
        if self.dates is not None:
            columns["date" if self.dates.dtype.kind == "M" else "step"] = self.dates.loc[order]
        return pd.DataFrame({name: np.asarray(values) for name, values in columns.items()})

    def timing(self) -> Timing:
        order = self.order
        horizon = self.options.horizon
        play_order = order.get_indexer(self.play_order)
        complete = len(order) - self.pending

        def whole(column: pd.Series) -> Ints:
            return column.loc[order].to_numpy(np.int64, copy=True)

        if not self.delays:
            plain = Timing.by_rounds(len(order), complete, horizon)
            places = np.argsort(play_order)
            clock = Clock(places - max(horizon or 1, 1), places[:complete], play_order)
            return Timing(clock, plain.horizon, plain.text, self._blocks(self.instants))
        clock = Clock(
            whole(self.delays.forecast_times),
            whole(self.delays.outcome_times)[:complete],
            play_order,
        )
        blocks = self._blocks(self.delays.outcome_times, self.delays.issued)
        return Timing(clock, self.delays.horizon, self.delays.text, blocks)

    def _blocks(self, *times: pd.Series | None) -> tuple[Ints, ...]:
        codes = (pd.factorize(time.loc[self.order])[0] for time in times if time is not None)
        return tuple(block for block in codes if block.max() + 1 < len(block))

    def _order_by_date(self) -> None:
        options = self.options
        name = self.roles.date
        by_date = options.order in ("date", "auto") or self.roles.layout == "prices"
        if name is not None and is_one_moment(self.table, name):
            self.notes.append(f"“{name}” is the same in every row, so it is no timeline.")
            name = None
        if name is None:
            if options.order == "date" or options.made not in (None, NONE):
                wish = "Date order" if options.order == "date" else "A cutoff (--made)"
                raise InputError(f"{wish} needs a date column. Choose one (--date COL).")
            if options.order != "shuffle":
                self.notes.append("No date column is used, so rows are played in file order.")
            return
        try:
            self.dates = self.table.times(name).rename(self.table.find(name))
        except InputError as error:
            if self.roles.layout == "prices":
                raise InputError(f"{error} Prices are always played by their dates.") from None
            if options.made not in (None, NONE):
                raise
            if by_date:
                advice = "If the rows are in order as they stand, play them so (--order file)."
                raise InputError(f"{error} {advice}") from None
            self.notes.append(f"The dates are not used; rows are in {options.order} order. {error}")
            return
        self.notes += self.table.notes_on(name)
        instants = self.table.instants(name).rename(self.dates.name)
        if options.lead_after_date not in ("auto", "no"):
            leads = self._leads_after(instants)
            self._cutoffs = instants
            instants = (instants + leads).rename(instants.name)
            self.dates = (self.dates + leads).rename(instants.name)
        if by_date:
            self._keep_dated(self.dates)
            self._sort(instants.loc[self.play_order])
        elif options.order == "shuffle":
            return
        elif not instants.is_monotonic_increasing:
            self.notes.append(
                f"{WARNING}Rows are played in file order, which is not that of “{instants.name}”. "
                "A set may therefore use outcomes of later dates."
            )
            return
        self.instants = instants

    def _leads_after(self, dates: pd.Series) -> pd.Series:
        unit = self.options.lead_after_date
        self.made = delays.made_column(self.table, self.options.made, dates, {str(dates.name)})
        counts = delays.lead_counts(self.table, self.made, dates) if self.made else None
        if counts is None or dates.dtype.kind != "M":
            raise InputError(
                "An outcome after the date (--lead-after-date) needs dates, and a column of leads "
                "(--made COL)."
            )
        self.notes.append(
            f"“{dates.name}” is taken as when each forecast was made, and its outcome as coming "
            f"“{self.made}” {unit} later."
        )
        return pd.to_timedelta(counts, unit="W" if unit == "weeks" else unit)

    def _keep_dated(self, dates: pd.Series) -> None:
        self.leave_out(dates.isna(), "no date")
        since = self.options.since
        until = self.options.until
        if since and dates.dtype.kind == "M":
            self.leave_out(dates.dt.normalize() < pd.Timestamp(since), f"before {since}")
        if until and dates.dtype.kind == "M":
            self.leave_out(dates.dt.normalize() > pd.Timestamp(until), f"after {until}")

    def _sort(self, dates: pd.Series) -> None:
        if not dates.is_monotonic_increasing:
            self.notes.append(f"Rows were put in date order, by “{dates.name}”.")
            # In a newest-first file, the rows of one day are newest first as well.
            dates = dates.iloc[::-1] if dates.is_monotonic_decreasing else dates
            self.play_order = dates.sort_values(kind="stable").index

    def _find_delays(self, taken: set[str]) -> None:
        dates = self.instants
        named = self.options.made
        horizon = self.options.horizon
        if dates is None:
            if named not in (None, NONE):
                raise InputError("A cutoff (--made) needs the rows in date order (--order date).")
            return
        taken = {*taken, str(dates.name)}
        self.made = self.made or delays.made_column(self.table, named, dates, taken)
        if horizon == 0:
            if self.made or dates.loc[self.play_order].duplicated().any():
                self.notes.append(
                    f"{WARNING}With a horizon of 0, sets use outcomes that were not yet known, so "
                    "these results could not have been had."
                )
            return
        if not self.made:
            self.delays = delays.by_date(dates.dropna(), horizon)
            if named is None:
                self.notes += timing_signs.unused_dates(self.table, dates, taken)
            return
        if self._cutoffs is None:
            made, are_steps = delays.read_made(self.table, self.made, dates)
        else:
            made, are_steps = self._cutoffs, False
        if named is None and self._cutoffs is None:
            what = "how many dates ahead" if are_steps else "when"
            self.notes.append(
                f"“{self.made}” is taken to say {what} each forecast was made (--made COL, or "
                "--made none)."
            )
        self.leave_out(made.isna(), f"no value in “{self.made}”")
        usable = dates.notna() & made.notna()
        made = made[usable].rename(self.made)
        self.delays = found = delays.by_cutoff(dates[usable], made, are_steps, horizon, self.notes)
        assert found.issued is not None
        self.play_order = self.play_order[
            np.lexsort([k.loc[self.play_order] for k in (found.issued, found.forecast_times)])
        ]

    def _find_series(self, taken: set[str], predictions: Sequence[pd.Series]) -> None:
        names = self.options.series
        if names is None:
            moments = self._moments()
            sizes = np.abs(self.values(sum(predictions))) if predictions else None
            taken = {*taken, *filter(None, [self.made, self.roles.lower, self.roles.upper])}
            taken |= set(str(self.dates.name).split(" + ")) if self.dates is not None else set()
            taken |= set(self.ignored)
            names = guess_series(
                self.table, self.play_order, moments, sizes, taken, self.wants_fewest_series_columns
            )
        self.series_names = tuple(dict.fromkeys(map(self.table.find, names)))
        if hindsight := set(self.series_names) & taken:
            raise InputError(f"“{min(hindsight)}” has another role, so it cannot name a series.")
        if not names:
            return
        codes = series_codes(self.table, self.series_names, self.play_order)
        self.series = pd.Series(codes, self.play_order)
        if self.options.series is None:
            listed = " and ".join(f"“{name}”" for name in names)
            self.notes.append(
                f"The rows are taken as {codes.max() + 1:,} series, told apart by {listed} "
                "(--series COL, or --series none)."
            )

    def _check_timing(self, outcome: pd.Series) -> None:
        """What the user has said of the timing is not questioned."""
        options = self.options
        if self.instants is None or options.horizon == 0 or options.made == NONE:
            return
        outcome = outcome.loc[self.play_order]
        moments = pd.Series(self._moments(), self.play_order)
        self.notes += timing_signs.repeated_rows(moments, self.series, outcome)
        if not self.made or options.lead_after_date != "auto":
            return
        leads = delays.lead_counts(self.table, self.made, self.instants)
        if leads is not None:
            self.notes += timing_signs.dates_of_the_forecasts(
                self.roles,
                self.instants,
                leads,
                self.series,
                outcome,
                ask=self.asks_about_leads,
            )

    def _leave_out_spans(self) -> None:
        for span in dict.fromkeys(self.options.leave_out):
            if span != spans.STUCK:
                inside = pd.Series(spans.within(span, self.times), self.times.index)
                if not inside.any():
                    self.notes.append(f"No row lies in {spans.in_words(span)}, to be left out.")
                self.leave_out(inside, f"{spans.in_words(span)}, as asked")

    def _check_feed(self, outcome: pd.Series, predictions: Sequence[pd.Series]) -> None:
        """Outcomes and forecasts are each checked in every series, at every distance ahead."""
        if not predictions:
            return
        order = self.play_order
        if self.instants is not None:
            order = self.instants.loc[order].sort_values(kind="stable").index
        steps = self.delays.steps if self.delays else None
        keys = pd.DataFrame({"series": self.series, "steps": steps}, order)
        series = keys.groupby([*keys], dropna=False).ngroup()
        times = self.times.loc[order]
        forecast, actual = predictions[0].loc[order], outcome.loc[order]
        faults = []
        for column, other in ((forecast, actual), (actual, forecast)):
            still = feed_faults.standing_still(column, other, series)
            if spans.STUCK in self.options.leave_out:
                self.leave_out(still, f"“{column.name}” stands still")
            elif still.any():
                faults.append(feed_faults.fault_text(column, still, times))
        if faults:
            self.notes.append(feed_faults.warning(faults))

    def _moments(self) -> Ints | None:
        """A number for each pair of date and cutoff."""
        if self.instants is None:
            return None
        keys = {"date": self.instants.loc[self.play_order]}
        if self.made:
            keys["made"] = self.table.cells[self.made].loc[self.play_order]
        return pd.DataFrame(keys).groupby([*keys], dropna=False).ngroup().to_numpy()

    def _find_forecasts(self, outcome: pd.Series) -> None:
        """A series' last rows with no outcome are forecasts; other such rows are left out."""
        missing = outcome.loc[self.play_order].isna()
        if not missing.any():
            return
        place = pd.Series(np.arange(len(self.play_order)), self.play_order)
        when = (
            place
            if self.instants is None
            else self.instants.loc[self.play_order].rank(method="min")
        )
        series = 0 * place if self.series is None else self.series
        latest = when.mask(missing).groupby(series).transform("max")
        self.waiting = missing & ~(when < latest)
        self.leave_out(missing & ~self.waiting, f"no value in “{outcome.name}”")
        if self.series is not None and latest.isna().any():
            row = latest.isna().idxmax()
            count = series[latest.isna()].nunique()
            first = ", ".join(str(self.table.labels(name)[row]) for name in self.series_names)
            others = f" and {count - 1:,} more" if count > 1 else ""
            self.notes.append(
                f"No history yet for the series “{first}”{others}: such sets rest on the other "
                "series’ errors."
            )
