"""Derivations as spreadsheets in which every calculated cell is a live formula."""

from methodologies.workbook.book import MEDIA_TYPE, DerivationWorkbook, Workbook, derivation_workbook
from methodologies.workbook.live import Part
from methodologies.workbook.sheets import Calculated, Column, Sheet, Styled

__all__ = [
    "MEDIA_TYPE",
    "Calculated",
    "Column",
    "DerivationWorkbook",
    "Part",
    "Sheet",
    "Styled",
    "Workbook",
    "derivation_workbook",
]
