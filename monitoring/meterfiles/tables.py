"""A table: named columns of text, from a file in any encoding, separator or workbook format."""

from collections import Counter
from collections.abc import Callable, Collection
from datetime import date, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from methodologies.engine.calendar import DAY_SECONDS
from methodologies.engine.errors import InputError, quoted, suggestion
from methodologies.engine.series import Floats
from methodologies.notation import DecimalMark
from monitoring.meterfiles import limits, workbooks
from monitoring.meterfiles.column_units import without_unit
from monitoring.meterfiles.decoding import misreadings, to_utf8
from monitoring.meterfiles.header import Cell, find_header, usual_kind
from monitoring.meterfiles.numbers import Style, are_holes, decide_style, parse_numbers, proven_marks
from monitoring.meterfiles.options import DateOrder, OptionNeeded
from monitoring.meterfiles.sheets import Sheet, read_text
from monitoring.meterfiles.stamps import WrittenStamps, decide_order, distinct
from monitoring.meterfiles.words import match_key

Positions = NDArray[np.intp]
_SAMPLE_ROWS = 120
_EARLY_BYTES = 2**21


def column_letter(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


class Table:
    """Columns are given by position (see `find`). Rows are those under the header that are not blank."""

    def __init__(self, sheet: Sheet, headed: Collection[str] = ()) -> None:
        header = find_header(sheet.head, headed)
        self.sheet_name, self.separator = sheet.name, sheet.separator
        self.title = " ".join(cell for row in sheet.head[: header.names or 0] for cell in row if cell)
        written = sheet.head[header.names] if header.names is not None else []
        width = len(written) or sheet.cells.width - 1

        def labels(at: int | None) -> list[str]:
            row = sheet.head[at] if at is not None else []
            return [" ".join(cell.split()) for cell in row[:width]] + [""] * (width - len(row))

        self.headers = labels(header.names)
        self.units = labels(header.units)
        self.other_labels = [labels(at) for at in header.others]
        self.names = _distinct_names(self.headers, self.other_labels)

        body = sheet.cells.slice(header.body)
        is_filled = _filled_rows(body)
        self.rows: NDArray[np.int32] = (np.flatnonzero(is_filled) + header.body + 1).astype(np.int32)
        self._cells = body if is_filled.all() else body.filter(is_filled)
        self._texts: dict[int, pl.Series] = {}
        self._labels: dict[int, tuple[pl.Series, NDArray[np.uint32]]] = {}
        self._styles: dict[tuple[int, ...], Style] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, position: int, column: int | None = None) -> str:
        """`Row 7, column Gas (m³)`, for a message."""
        row = f"Sheet {self.sheet_name}, row" if self.sheet_name else "Row"
        return f"{row} {self.rows[position]}" + ("" if column is None else f", column {self.names[column]}")

    def matches(self, name: str) -> list[int]:
        """The columns of this name, whatever its case and spacing, and never by a prefix."""
        if name in self.names:
            return [self.names.index(name)]
        keys = {match_key(name)}
        for spellings in (keys, {match_key(other) for other in misreadings(name)}):
            for labels in self._label_keys:
                if found := [at for at, label in enumerate(labels) if label and label in spellings]:
                    return found
        return []

    def find(self, name: str) -> int:
        found = self.matches(name)
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(quoted(self.names[at]) for at in found[:5])
            raise InputError(
                f"Several columns are called {quoted(name)}. Name one: {choices}.", code="column"
            )
        raise InputError(f"There is no column {quoted(name)}. {suggestion(name, self.names)}", code="column")

    def texts(self, column: int) -> pl.Series:
        """The trimmed cells of a column; null where blank."""
        if column not in self._texts:
            cells = self._cells.to_series(column)
            if cells.str.contains(r"^[\s=]|\s$|^$").any():
                # ="0042" is how exports keep a spreadsheet from tidying a cell.
                cells = cells.str.strip_chars().str.replace(r'^="(.*)"$', "$1").replace("", None)
            self._texts[column] = cells
        return self._texts[column]

    def labels(self, column: int) -> tuple[pl.Series, NDArray[np.uint32]]:
        """The distinct texts of a column, and which of them each row holds."""
        if column not in self._labels:
            self._labels[column] = distinct(self.texts(column))
        return self._labels[column]

    def sample(self, column: int) -> list[str]:
        """Some filled cells from all over a column."""
        return self._samples[column]

    @cached_property
    def kinds(self) -> list[Cell]:
        """What each column mostly holds."""
        return [usual_kind(sample) for sample in self._samples]

    def overlong_rows(self) -> Positions:
        """Rows with more cells than the header: an unquoted separator has pushed their cells along."""
        extra = self._cells.select(self._cells.columns[len(self.names) :])
        if not extra.width or all(cells.null_count() == len(cells) for cells in extra):
            return np.zeros(0, np.intp)
        overlong = extra.select(pl.any_horizontal(pl.all().str.strip_chars() != "").fill_null(False))
        return np.flatnonzero(overlong.to_series().to_numpy())

    def cells_in(self, positions: Positions) -> pl.DataFrame:
        return self._cells[positions]

    def style(
        self, columns: tuple[int, ...], unwrap: Callable[[pl.Series], pl.Series] | None = None
    ) -> Style:
        """How some columns write their numbers, judged from all their rows."""
        if columns not in self._styles:
            cells = pl.concat([self.texts(column) for column in columns])
            self._styles[columns] = decide_style(
                unwrap(cells) if unwrap else cells,
                self.separator,
                self._marks_in_samples,
                lambda at: self.place(at % len(self), columns[at // len(self)]),
            )
        return self._styles[columns]

    def numbers(self, column: int, decimal: DecimalMark | None = None) -> Floats:
        """A column as numbers, with NaN for holes. Any other text is refused."""
        cells = self.texts(column)
        numbers, unreadable = parse_numbers(cells, decimal or self.style((column,)).mark)
        if unreadable:
            raise not_a_number(cells[unreadable[0]], self.place(unreadable[0], column))
        return numbers

    def days(self, column: int, order: DateOrder | None = None) -> list[date | None]:
        """A column as dates, with None for holes. A month or a year gives its first day."""
        cells = self.texts(column)
        written = WrittenStamps(cells, ZoneInfo("UTC"), lambda at: self.place(at, column))
        stamps = written.read(decide_order([written], order))
        for at in np.flatnonzero(~stamps.known & ~are_holes(cells).to_numpy())[:1].tolist():
            raise InputError(
                f"{quoted(cells[at])} is not a date. Write one like 2024-01-31.", self.place(at, column)
            )
        pairs = zip((stamps.local // DAY_SECONDS).tolist(), stamps.known, strict=True)
        return [date(1970, 1, 1) + timedelta(days) if known else None for days, known in pairs]

    @cached_property
    def _samples(self) -> list[list[str]]:
        spread = np.linspace(0, len(self) - 1, min(len(self), _SAMPLE_ROWS)).astype(np.intp)
        picked, samples = self._cells[spread], []
        for column in range(len(self.names)):
            cells = picked.to_series(column).drop_nulls()
            if len(cells) < 5:
                cells = self._cells.to_series(column).drop_nulls().head(_SAMPLE_ROWS)
            samples.append([text for cell in cells if (text := cell.strip().removeprefix('="').rstrip('"'))])
        return samples

    def _marks_in_samples(self) -> set[DecimalMark]:
        if not self.separator:
            return set()  # a workbook's own numbers say nothing of how its text was typed
        numeric = [at for at, kind in enumerate(self.kinds) if kind is Cell.NUMBER]
        return set(
            proven_marks(pl.Series([text for at in numeric for text in self.sample(at)], dtype=pl.String))
        )

    @cached_property
    def _label_keys(self) -> list[list[str]]:
        with_units = [
            f"{name} ({unit.strip('()[]')})" for name, unit in zip(self.headers, self.units, strict=True)
        ]
        ways = (self.headers, self.names, with_units, map(without_unit, self.headers), *self.other_labels)
        return [[match_key(label) for label in labels] for labels in ways]


def _filled_rows(cells: pl.DataFrame) -> NDArray[np.bool_]:
    """The first column settles nearly all of them, so the others are searched only for the rest."""
    has_text = pl.any_horizontal(pl.all().str.contains(r"\S")).fill_null(False)
    is_filled = cells[:, :1].select(has_text).to_series().to_numpy(writable=True)
    rest = np.flatnonzero(~is_filled)
    is_filled[rest] = cells[rest].select(has_text).to_series().to_numpy()
    return is_filled


def not_a_number(text: str, place: str) -> InputError:
    message = f"{quoted(text)} is not a number. Correct it, or leave the cell blank if there is no reading."
    return InputError(message, place, code="not-a-number")


def _distinct_names(headers: list[str], other_labels: list[list[str]]) -> list[str]:
    names = list(headers)
    for labels in other_labels:
        counts, group = Counter(names), ""
        for at, label in enumerate(labels):
            group = label or group  # a merged cell labels the columns to its right too
            if counts[names[at]] > 1 or not names[at]:
                names[at] = f"{group if names[at] else label} {names[at]}".strip()
    counts = Counter(names)
    return [
        name
        if name and counts[name] == 1
        else f"{name} column {column_letter(at)}"
        if name
        else f"Column {column_letter(at)}"
        for at, name in enumerate(names)
    ]


def load_tables(data: bytes, headed: Collection[str] = ()) -> list[Table]:
    """Each sheet that has rows. The bytes decide the format, whatever the file is called.

    `headed` are names that the header is known to have.
    """
    limits.check_file_size(len(data))
    sheets = workbooks.read_workbook(data) if workbooks.is_workbook(data) else [read_text(to_utf8(data))]
    tables = [table for sheet in sheets if any(map(any, sheet.head)) and len(table := Table(sheet, headed))]
    if not tables:
        raise InputError(
            "The file has no rows of readings. Check that the export was not empty.", code="empty"
        )
    return tables


def refuse_early(data: bytes) -> int:
    """Refuses what is plainly no table or past a limit, without reading it all. Gives its unpacked size."""
    limits.check_file_size(len(data))
    if workbooks.is_workbook(data):
        return workbooks.unpacked_size(data)
    if len(data) > _EARLY_BYTES:
        head = read_text(to_utf8(data[:_EARLY_BYTES]).rpartition(b"\n")[0] or data)
        limits.check_shape(data.count(b"\n"), head.cells.width - 1)
    return len(data)


def choose_sheet(tables: list[Table], sheet: str) -> Table:
    """By its name or, failing that, its number. A text file has only one."""
    names = [table.sheet_name for table in tables]
    for table in tables:
        if match_key(table.sheet_name) == match_key(sheet) or not table.sheet_name:
            return table
    if numbered := {str(number): table for number, table in enumerate(tables, 1)}.get(sheet):
        return numbered
    raise OptionNeeded(
        f"There is no sheet {quoted(sheet)} with rows. {suggestion(sheet, names)}", "sheet", "NAME"
    )


def load_table(data: bytes, sheet: str | None = None, headed: Collection[str] = ()) -> Table:
    """The named sheet, or else the first that has rows."""
    tables = load_tables(data, headed)
    return choose_sheet(tables, sheet) if sheet else tables[0]
