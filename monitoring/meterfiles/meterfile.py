"""A meter file: opened once, then read for as many meters as it holds."""

from dataclasses import replace
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np

from methodologies.engine.calendar import find_zone
from methodologies.engine.errors import InputError, quoted
from methodologies.engine.series import Origin
from monitoring.meterfiles import limits
from monitoring.meterfiles.across import Across, find_across
from monitoring.meterfiles.entries import (
    Entries,
    note_several_meters,
    only_dated,
    refuse_overlong_rows,
    select_rows,
    without_copies,
    without_totals,
)
from monitoring.meterfiles.extract import Extract, check_series
from monitoring.meterfiles.figures import in_one_unit, read_figures
from monitoring.meterfiles.meaning import build_series, decide_kind, decide_unit, in_wanted_unit
from monitoring.meterfiles.notes import Notes, listed
from monitoring.meterfiles.options import Kind, OptionNeeded, ReadOptions, Target
from monitoring.meterfiles.stamps import plain_stamps
from monitoring.meterfiles.tables import Positions, Table, choose_sheet, load_tables
from monitoring.meterfiles.time_columns import TimeColumns, find_time_columns
from monitoring.meterfiles.timeline import build_timeline
from monitoring.meterfiles.timing import Timing, read_timing, year_of

UTC = ZoneInfo("UTC")


class MeterFile:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.tables = load_tables(data)
        self._timings: dict[tuple[object, ...], Timing] = {}

    @classmethod
    def from_path(cls, path: Path | str) -> Self:
        path = Path(path)
        try:
            limits.check_file_size(path.stat().st_size)
            with path.open("rb") as file:
                # A pipe or a device has no size to go by.
                data = file.read() if path.is_file() else file.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"The file cannot be read: {error.strerror}.", str(path)) from None
        return cls(data, path.name)

    def read(self, options: ReadOptions, *, zone: ZoneInfo = UTC, target: Target | None = None) -> Extract:
        """One meter's readings. `zone` is the site's; `options.timezone` is that of the file's clock."""
        notes, table = Notes(), self.table_with(options.column, options.sheet)
        column = table.find(options.column)
        clock_zone = find_zone(options.timezone) if options.timezone else zone
        across, time = find_layout(table, column, options.time_column)
        columns = across.columns if across else (column,)
        limits.check_readings(len(table) * len(columns))
        if time and time.passed_over and not across:
            others = listed((quoted(table.names[at]) for at in time.passed_over), len(time.passed_over))
            notes.warn("time-column", f"The dates are taken from {time.describe(table)}, not from {others}.")

        rows = select_rows(table, options.where, notes)
        labels = {table.find(name) for name in options.where}
        rows = without_totals(table, rows, labels | set(columns))
        if options.kind is Kind.EVENT:
            rows = without_copies(table, rows, notes)
        timing = self._timing(table, rows, across, time, clock_zone, options, notes)
        figures = read_figures(table, columns, rows, options, notes)
        is_dated = timing.starts.known
        refuse_overlong_rows(table, time, figures.positions[is_dated])
        figures.refuse_unreadable(is_dated)
        values, stated = in_one_unit(figures, is_dated, options.unit, notes)
        entries = Entries(table, figures.positions, values, timing.starts, timing.ends, timing.are_ends)
        entries = only_dated(entries, time, notes)
        if np.isnan(entries.values).all():
            raise InputError(f"Column {quoted(table.names[column])} has no dated readings.", code="empty")

        unit = decide_unit(stated, options, target, quoted(table.names[column]))
        kind = decide_kind(options.kind, unit, target)
        timeline = build_timeline(entries, kind, options.stamp, (clock_zone, zone), notes)
        if kind is not Kind.EVENT:
            note_several_meters(timeline.entries, labels | set(columns), notes)
        series, source_rows, span = build_series(timeline, kind, unit, options, notes)
        origin = Origin(f"{self.name}, column {table.names[column]}")
        series = replace(in_wanted_unit(series, options.to, target), origins=(origin,))
        check_series(series, source_rows, kind, span, zone, notes)
        time_names = tuple(table.names[at] for at in time.columns) if time else ()
        return Extract(series, source_rows, kind, tuple(notes), zone, span, unit, time_names)

    def table_with(self, column: str, sheet: str | None = None) -> Table:
        if sheet:
            return choose_sheet(self.tables, sheet)
        having = [table for table in self.tables if table.matches(column)]
        if len(having) > 1:
            names = listed((quoted(table.sheet_name) for table in having), len(having))
            raise OptionNeeded(f"Column {quoted(column)} is on several sheets: {names}.", "sheet", "NAME")
        return having[0] if having else max(self.tables, key=len)

    def _timing(
        self,
        table: Table,
        rows: Positions,
        across: Across | None,
        time: TimeColumns | None,
        zone: ZoneInfo,
        options: ReadOptions,
        notes: Notes,
    ) -> Timing:
        """The stamps of the chosen rows' cells. A file's dates are read once, however many meters it has."""
        if across and across.dates:
            return Timing(across.in_rows(len(rows), zone, options.date_order))
        if across and across.months and across.months[-1] >= 12:
            notes.warn(
                "financial-year", "The months run past December, so the later ones are put in the next year."
            )
        if time is None:
            assert across is not None
            new_year = np.datetime64(str(year_of(table, options.year)), "s").astype(np.int64)
            return Timing(
                across.in_years(plain_stamps(np.full(len(rows), new_year), np.ones(len(rows), np.bool_)))
            )
        key = (table, time, zone, options.date_order, options.year)
        if key not in self._timings:
            self._timings[key] = read_timing(table, time, zone, options.date_order, options.year)
        timing = self._timings[key]
        if len(rows) < len(table):
            timing = replace(
                timing, starts=timing.starts[rows], ends=timing.ends[rows] if timing.ends else None
            )
        if across is None:
            return timing
        starts = across.in_years(timing.starts) if across.months else across.on_days(timing.starts, zone)
        return Timing(starts, are_ends=across.are_ends)


def find_layout(
    table: Table, column: int, time_column: str | None
) -> tuple[Across | None, TimeColumns | None]:
    """Whether times run across from this column, and which columns date the rows."""
    chosen = table.find(time_column) if time_column else None
    if chosen == column:
        raise InputError("The readings and their dates cannot be in the same column.", code="time-column")
    across = find_across(table, column)
    time = find_time_columns(table, across.columns if across else (column,), chosen)
    if across and not across.seconds:
        year = time.start.year if time else None
        if time is None or across.dates and time.start.date is None:
            return across, None
        if across.months and time.start.month is None and (year is not None or chosen is not None):
            return across, TimeColumns(time.start)
        # Rows that have dates of their own show that headers such as "Gen 01" or "Mar" are only names.
        if time.start.date is not None and len(across.columns) >= 6 and across.dates:
            return across, None
        across, time = None, find_time_columns(table, (column,), chosen)
    if time is None:
        raise OptionNeeded("No column of dates was found.", "time_column", "NAME")
    if across:
        return across, TimeColumns(replace(time.start, clock=None, minute=None))
    return None, time
