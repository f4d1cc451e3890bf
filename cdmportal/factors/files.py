"""A default table as a workbook, and rows from a workbook or CSV file with the same columns."""

import io
import math
from dataclasses import replace
from typing import Any

from django.core.files.base import File
from django.http import FileResponse

from cdmportal.factors.drafts import Edit, stage
from cdmportal.factors.models import Publication
from cdmportal.factors.rules import check_row
from methodologies.casefile import shapes
from methodologies.engine.errors import InputError
from methodologies.engine.factors import FactorRow, Factors
from methodologies.shipped import TABLES
from methodologies.tables import current_factors
from projects.downloads import download
from projects.models import User

MAX_BYTES = 5 * 2**20
MAX_ROWS = 2000
_COLUMNS = ("key", "name", "value", "lower", "upper", "unit", "valid_from", "valid_to", "confirmed", "source")
_NEEDED = ("key", "name", "value", "source")


def table_file(table: str) -> FileResponse:
    return download(table_workbook(current_factors(), table), table)


def stage_file(user: User, table: str, *, file: "File[Any]", reason: str) -> Publication:
    """Adds to the user's draft the rows in which the file differs from the table."""
    if not (edits := read_edits(file.read(MAX_BYTES + 1), table, current_factors())):
        raise InputError("The file holds nothing that differs from the table.")
    return stage(user, edits, reason=reason)


def table_workbook(factors: Factors, table: str) -> bytes:
    import xlsxwriter

    output, attributes = io.BytesIO(), list(TABLES[table].attributes)
    with xlsxwriter.Workbook(output, {"strings_to_formulas": False, "strings_to_urls": False}) as workbook:
        sheet = workbook.add_worksheet(table)
        sheet.write_row(0, 0, [*_COLUMNS, *attributes], workbook.add_format({"bold": True}))
        for number, row in enumerate((row for row in factors if row.table == table), 1):
            cells = row.as_json() | {"confirmed": "yes" if row.confirmed else "no"}
            for column, cell in enumerate(
                [*(cells[name] for name in _COLUMNS), *map(row.attributes.get, attributes)]
            ):
                # write() would still take {=1+1} for a formula.
                (sheet.write_string if isinstance(cell, str) else sheet.write)(number, column, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return output.getvalue()


def read_edits(data: bytes, table: str, factors: Factors) -> list[Edit]:
    """A row with the key and first day of a stored one changes it; any other is new."""
    from monitoring.meterfiles.tables import load_table

    if len(data) > MAX_BYTES:
        raise InputError(f"A table of defaults may be at most {MAX_BYTES // 2**20} MB.")
    sheet = load_table(data, headed=("key", "value"))
    if len(sheet.rows) > MAX_ROWS:
        raise InputError(f"Import at most {MAX_ROWS:,} rows at a time.")
    if len(overlong := sheet.overlong_rows()):
        raise InputError(
            "It has more cells than the header. Put text with commas in quotes.",
            f"row {sheet.rows[overlong[0]]}",
        )
    attributes = list(TABLES[table].attributes)
    columns: dict[str, list[object]] = {}
    for name in (*_COLUMNS, *attributes):
        if name in _NEEDED or sheet.matches(name):
            index = sheet.find(name)
            if name in ("value", "lower", "upper"):
                columns[name] = [
                    None if math.isnan(figure) else figure for figure in sheet.numbers(index).tolist()
                ]
            else:
                columns[name] = list(sheet.days(index) if name.startswith("valid") else sheet.texts(index))
    edits: dict[str, Edit] = {}
    for position, number in enumerate(sheet.rows):
        with shapes.at(f"row {number}"):
            cells = shapes.mapping(
                {name: column[position] for name, column in columns.items()}, required=_NEEDED
            )
            given = {name: str(cells.pop(name)) for name in attributes if name in cells}
            confirmed = shapes.yes_or_no(cells.pop("confirmed", False))
            row = replace(FactorRow(table, **{"unit": "", **cells}), confirmed=confirmed, attributes=given)
            check_row(row)
            if row.ref in edits:
                raise InputError(f"{row.key} is listed twice with the same first day. Keep one.")
        edits[row.ref] = (
            next((old for old in factors.history(table, row.key) if old.ref == row.ref), None),
            row,
        )
    return [(old, new) for old, new in edits.values() if old != new]
