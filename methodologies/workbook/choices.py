"""A sheet that says whether each choice of the calculation still stands, now that inputs may have changed."""

from collections.abc import Callable, Sequence

from methodologies.engine.derivation import Step
from methodologies.presentation.numbers import format_chemistry, format_unit
from methodologies.workbook.formulas import Cell
from methodologies.workbook.sheets import Calculated, Column, Sheet

CHOICES = "Choices"
_PLACES = 6  # so that rounding noise at an edge overturns nothing
_COLUMNS = (
    Column("What decided a choice", 80),
    Column("Belongs to", 22),
    Column("Vintage", 9),
    Column("Margin", 15, True),
    Column("Unit", 12),
    Column("Still stands", 13),
)


def write_choices(
    add_sheet: Callable[[str, Sequence[Column]], Sheet], margins: Sequence[tuple[Step, str, Cell]]
) -> str:
    """Each margin comes with its owner and its cell. Gives the condition that all the choices stand."""
    sheet = add_sheet(CHOICES, _COLUMNS)
    for step, owner, cell in margins:
        shown = sheet.cell(sheet.next_row, 3).address(CHOICES)
        side = ">" if round(step.value, _PLACES) > 0 else "<="
        sheet.add_row(
            format_chemistry(step.label),
            owner,
            str(step.year or ""),
            Calculated(cell.address(), step.value),
            format_unit(step.unit),
            Calculated(f'IF(ROUND({shown},{_PLACES}){side}0,"Yes","No")', "Yes"),
        )
    first, last = sheet.cell(1, 5), sheet.cell(len(margins), 5)
    return f'COUNTIF({first.address()}:{last.address(CHOICES)},"Yes")={len(margins)}'
