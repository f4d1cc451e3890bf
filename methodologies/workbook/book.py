"""A whole workbook: the caller's summary first, then the live sheets, the checks and a guide."""

import io
from collections.abc import Iterable, Mapping, Sequence

import xlsxwriter

from methodologies.engine.checks import Check
from methodologies.engine.derivation import Derivation
from methodologies.engine.quantities import Quantity
from methodologies.presentation.boxes import Symbol
from methodologies.presentation.numbers import format_unit
from methodologies.workbook.choices import CHOICES
from methodologies.workbook.live import LiveSheets, Part
from methodologies.workbook.sheets import Calculated, Column, Formats, Sheet, Styled
from methodologies.workbook.steam import COEFFICIENTS, STATES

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
        "Dates, options, the direction of a correction, the units of a build margin, checks and conclusions. To "
        "have those settled again, change the input at its source and recalculate.",
    ),
    (Styled("Entered or measured", "entered"), "An input that the participants gave."),
    (Styled("Estimated", "estimate"), "An estimate in place of a reading. Its source is the justification."),
    (Styled("Default or rule", "default"), "An input from a default table, the methodology or the calendar."),
)
_OCCASIONAL_GUIDE = {
    CHOICES: (
        "The comparisons that picked an equation, a fuel or a default. If a changed input overturns one, it reads No "
        "and the Summary shows #N/A, as the steps are no longer those that apply: recalculate in cdmportal."
    ),
    STATES: (
        f"One state of water or steam a row, worked out from the coefficients on the sheet {COEFFICIENTS}. Those are "
        "the Industrial Formulation 1997 of the International Association for the Properties of Water and Steam. "
        "Steam that reads under its boiling point is taken as saturated. A state outside the tables shows #N/A."
    ),
}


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
        self._sheets.append(Sheet(self._book, name, self._formats, columns, self._title))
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
        for name, text in _OCCASIONAL_GUIDE.items():
            if self._book.get_worksheet_by_name(name):
                sheet.add_row(name, text)
        for each in self._sheets:
            each.set_print_area()
        self._book.close()
        return self._file.getvalue()


class DerivationWorkbook(Workbook):
    """Of one derivation. Each row of `summary` is a label and the id of the step to show."""

    def __init__(
        self,
        title: str,
        derivation: Derivation,
        summary: Iterable[tuple[str, str]],
        owners: Mapping[str, str],
    ) -> None:
        super().__init__(title)
        self._part = Part(derivation)
        columns = (Column("Figure", 70), Column("Symbol", 18), Column("Value", 18, True), Column("Unit", 16))
        sheet = self.add_sheet("Summary", columns)
        self._live = self.add_derivations([self._part], owners)
        for label, step_id in summary:
            step, figure = derivation[step_id], self._live.reference(self._part, step_id)
            sheet.add_row(label, Symbol(step.symbol), figure, format_unit(step.unit))

    def reference(self, quantity: Quantity, places: int | None = None) -> Calculated[float]:
        """To a quantity that the derivation has recorded."""
        return self._live.reference(self._part, self._part.derivation.record(quantity), places)

    def close(self, checks: Iterable[Check] = (), facts: Iterable[tuple[str, str]] = ()) -> bytes:
        self.add_checks({"": checks})
        return self.finish([("Title", self._title), *facts])


def derivation_workbook(
    title: str,
    derivation: Derivation,
    summary: Iterable[tuple[str, str]],
    *,
    owners: Mapping[str, str] | None = None,
    checks: Iterable[Check] = (),
    facts: Iterable[tuple[str, str]] = (),
) -> bytes:
    """The XLSX file of a `DerivationWorkbook` with no further sheets."""
    return DerivationWorkbook(title, derivation, summary, owners or {}).close(checks, facts)
