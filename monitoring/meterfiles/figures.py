"""The numbers in some columns of a table, and their unit."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from methodologies.engine.errors import InputError, quoted
from methodologies.engine.series import Floats
from methodologies.engine.units import Unit, find_unit, parse_unit
from methodologies.notation import SPACERS
from monitoring.meterfiles import words
from monitoring.meterfiles.column_units import is_unit_label, unit_in_cell, unit_in_header
from monitoring.meterfiles.header import Cell
from monitoring.meterfiles.notes import Notes
from monitoring.meterfiles.numbers import parse_numbers
from monitoring.meterfiles.options import OptionNeeded, ReadOptions
from monitoring.meterfiles.stamps import Flags, distinct
from monitoring.meterfiles.tables import Positions, Table, not_a_number

_WITH_UNIT = rf"^([+−-]?[.,]?[0-9][0-9.,{SPACERS}]*?)\s*((?:[%°]|[A-DF-Za-df-z]).*)$"


@dataclass(frozen=True, eq=False)
class Figures:
    """Cells of readings, row after row. `values` has NaN for holes and for the `unreadable`."""

    table: Table
    columns: tuple[int, ...]
    positions: Positions
    values: Floats
    unreadable: Positions
    suffixes: pl.Series | None  # units written in the cells, as in `12.5 kWh`

    def refuse_unreadable(self, is_dated: Flags) -> None:
        for at in self.unreadable[is_dated[self.unreadable]][:1].tolist():
            position, column = int(self.positions[at]), self.columns[at % len(self.columns)]
            raise not_a_number(self.table.texts(column)[position], self.table.place(position, column))


def has_unit_suffixes(table: Table, column: int) -> bool:
    if table.kinds[column] is not Cell.TEXT:
        return False
    suffixes = pl.Series(table.sample(column), dtype=pl.String).str.extract(_WITH_UNIT, 2).drop_nulls()
    return 2 * sum(map(is_unit_label, suffixes)) > len(table.sample(column))


def read_figures(
    table: Table, columns: tuple[int, ...], rows: Positions, options: ReadOptions, notes: Notes
) -> Figures:
    cells = pl.concat([table.texts(column) for column in columns])
    if len(columns) > 1 or len(rows) < len(table):
        cells = cells.gather((rows[:, None] + np.arange(len(columns)) * len(table)).ravel())
    suffixes, unwrap = None, None
    if has_unit_suffixes(table, columns[0]):
        suffixes, unwrap = cells.str.extract(_WITH_UNIT, 2), _without_suffix
        cells = unwrap(cells)
    mark = options.decimal
    if mark is None:
        style = table.style(columns, unwrap)
        mark = style.mark
        if style.guessed_from:
            number = parse_numbers(pl.Series([style.guessed_from]), mark)[0][0]
            notes.warn(
                "number-style",
                f"{quoted(style.guessed_from)} is read as {number:.15g}, going by the separator, since "
                "no cell shows which mark is the decimal one. Choose the decimal mark if that is wrong.",
            )
    values, unreadable = parse_numbers(cells, mark)
    return Figures(table, columns, rows.repeat(len(columns)), values, np.array(unreadable, np.intp), suffixes)


def _without_suffix(cells: pl.Series) -> pl.Series:
    return cells.str.replace(_WITH_UNIT, "${1}")


def header_unit(table: Table, column: int) -> Unit | None:
    """From the units row, the header, or a further row of labels."""
    try:
        unit = unit_in_cell(table.units[column]) or unit_in_header(table.headers[column])
        below = (labels[column] for labels in table.other_labels if labels[column][-1:] in (")", "]"))
        return unit or next(filter(None, map(unit_in_header, below)), None)
    except InputError as error:
        raise OptionNeeded(error.message, "unit", "UNIT", f"Column {table.names[column]}") from None


def unit_column(table: Table, column: int) -> int | None:
    """The column that gives each row's unit: the one beside the readings, if there are several."""
    found = [
        at
        for at, header in enumerate(table.headers)
        if (words.words_of(header) & words.UNIT or (not header and at == column + 1))
        and table.kinds[at] is Cell.TEXT
        and any(map(is_unit_label, table.sample(at)))
    ]
    if len(found) > 1:
        return column + 1 if column + 1 in found else None
    return found[0] if found else None


def in_one_unit(
    figures: Figures, is_dated: Flags, given: str | None, notes: Notes
) -> tuple[Floats, Unit | None]:
    """The values and their unit: the one given, else the one that the file states."""
    table, column = figures.table, figures.columns[0]
    wanted = parse_unit(given) if given else None
    try:
        values, stated = figures.values, header_unit(table, column)
        labels = figures.suffixes
        if labels is None and (at := unit_column(table, column)) is not None:
            labels = table.texts(at).gather(figures.positions)
            if stated and at == column + 1:
                _refuse_contradiction(stated, labels, table.names[at])
        if labels is not None and (stated is None or figures.suffixes is not None):
            values, stated = _by_row(figures, labels, is_dated & ~np.isnan(values), wanted)
    except OptionNeeded:
        if wanted is None:
            raise
        values, stated = figures.values, None
    if wanted and stated and not _same_size(wanted, stated):
        notes.warn(
            "unit-overridden", f"The file says {stated}, but its figures are taken as {wanted}, as given."
        )
    return values, wanted or stated


def _refuse_contradiction(stated: Unit, labels: pl.Series, name: str) -> None:
    for text in labels.drop_nulls().unique().head(50):
        if (unit := find_unit(text)) and unit.is_like(stated) and not _same_size(unit, stated):
            raise OptionNeeded(
                f"The header says {stated}, but column {quoted(name)} says {unit}.", "unit", "UNIT"
            )


def _same_size(one: Unit, other: Unit) -> bool:
    return (one.dimension, one.scale, one.zero) == (other.dimension, other.scale, other.zero)


def _by_row(
    figures: Figures, labels: pl.Series, counts: Flags, wanted: Unit | None
) -> tuple[Floats, Unit | None]:
    """Rows in different units are brought to one."""
    texts, codes = distinct(labels)
    used = np.unique(codes[counts]).tolist()
    places = {
        code: figures.table.place(figures.positions[np.argmax(counts & (codes == code))])
        for code in used[:50]
    }
    if len(used) == 1:
        return figures.values, _row_unit(texts[used[0]], places[used[0]])
    units = {}
    for code, place in places.items():
        try:
            units[code] = _row_unit(texts[code], place)
        except OptionNeeded as error:
            raise InputError(
                f"{error.cause} Other rows have other units, so correct it there.", code="unit"
            ) from None
    if len(used) > len(places):
        raise InputError("The rows have over 50 different units. Pick one meter's rows.", code="unit")
    common = next((unit for unit in units.values() if wanted and _same_size(unit, wanted)), None)
    common = common or next(iter(units.values()), None)
    values = figures.values.copy()
    for code, unit in units.items():
        if common is None or not unit.is_like(common):
            cause = (
                f"This row is in {unit} but others are in {common}, so the rows are of more than one meter."
            )
            raise (
                OptionNeeded(cause, "where", "COLUMN=VALUE", places[code])
                if wanted is None
                else InputError(cause, places[code])
            )
        values[codes == code] = unit.convert(values[codes == code], common)
    return values, common


def _row_unit(text: str, place: str) -> Unit:
    try:
        if unit := unit_in_cell(text):
            return unit
        cause = f"{quoted(text)} is not a known unit." if text else "The row has no unit."
    except InputError as error:
        cause = error.message
    raise OptionNeeded(cause, "unit", "UNIT", place)
