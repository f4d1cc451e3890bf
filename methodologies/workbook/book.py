"""A whole workbook: the caller's summary first, then the live sheets, the checks and a guide."""

import io
from collections.abc import Iterable, Mapping, Sequence

import xlsxwriter

from methodologies.engine.checks import Check
from methodologies.engine.derivation import Derivation
from methodologies.presentation.boxes import Symbol
from methodologies.presentation.numbers import format_unit
from methodologies.workbook.live import STEAM_TABLES, LiveSheets, Part
from methodologies.workbook.sheets import Column, Formats, Sheet, Styled

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_GUIDE: tuple[tuple[str | Styled, str], ...] = (
    ("Inputs", "Each input once, with its unit and source. Change a shaded cell and every result follows."),
    (
        "Calculation",
        "One step a row, each a formula over the inputs and the rows above it. A number in a formula that is "
        "not in its equation converts a unit. Nothing is protected or hidden.",
    ),
    (
        "What stays as it was",
        "Choices that were made from the data, such as which default applies or the direction of a "
        "correction, and the checks. To have those made again, change the input at its source and recalculate.",
    ),
    (Styled("Entered or measured", "entered"), "An input that the participants gave."),
    (Styled("Estimated", "estimate"), "An estimate in place of a reading. Its source is the justification."),
    (Styled("Default or rule", "default"), "An input from a default table, the methodology or the calendar."),
)
_STEAM_GUIDE = (
    "A spreadsheet has no formula for IAPWS-IF97, so this sheet holds each figure with the state that it was "
    "looked up for. If you change a pressure or temperature, results show #N/A until you enter the new state "
    "and its figure there."
)


class Workbook:
    """Sheets stand in the order in which they are added."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"title": "".join(filter(str.isprintable, title))})
        self._formats = Formats(self._book)
        self._sheets: list[Sheet] = []

    def add_sheet(self, name: str, columns: Sequence[Column]) -> Sheet:
        self._sheets.append(Sheet(self._book.add_worksheet(name), self._formats, columns, self._title))
        return self._sheets[-1]

    def add_derivations(self, parts: Sequence[Part], owners: Mapping[str, str]) -> LiveSheets:
        return LiveSheets(self.add_sheet, parts, owners)

    def add_checks(self, groups: Mapping[str, Iterable[Check]]) -> None:
        """Each group stands under its title, if it has one."""
        sheet = self.add_sheet("Checks", (Column("Severity", 12), Column("Code", 26), Column("Message", 100)))
        for title, checks in groups.items():
            if title:
                sheet.add_band(title)
            rows = [(check.severity.value.capitalize(), check.code, check.message) for check in checks]
            for row in rows or [("", "", "No check was raised.")]:
                sheet.add_row(*row)

    def finish(self, facts: Iterable[tuple[str, str]]) -> bytes:
        """Adds the sheet that says what this is and how to read it."""
        sheet = self.add_sheet("About", (Column("About this workbook", 30), Column("", 105)))
        for fact in facts:
            sheet.add_row(*fact)
        sheet.add_band("How to read it")
        for row in _GUIDE:
            sheet.add_row(*row)
        if self._book.get_worksheet_by_name(STEAM_TABLES):
            sheet.add_row(STEAM_TABLES, _STEAM_GUIDE)
        for each in self._sheets:
            each.set_print_area()
        self._book.close()
        return self._file.getvalue()


def derivation_workbook(
    title: str,
    derivation: Derivation,
    summary: Iterable[tuple[str, str]],
    *,
    owners: Mapping[str, str] | None = None,
    checks: Iterable[Check] = (),
    facts: Iterable[tuple[str, str]] = (),
) -> bytes:
    """The XLSX file of one derivation. Each row of `summary` is a label and the id of the step to show."""
    book, part = Workbook(title), Part(derivation)
    columns = (Column("Figure", 70), Column("Symbol", 18), Column("Value", 18, True), Column("Unit", 16))
    sheet = book.add_sheet("Summary", columns)
    live = book.add_derivations([part], owners or {})
    for label, step_id in summary:
        step = derivation[step_id]
        sheet.add_row(label, Symbol(step.symbol), live.reference(part, step_id), format_unit(step.unit))
    book.add_checks({"": checks})
    return book.finish([("Title", title), *facts])
