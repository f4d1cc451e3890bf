"""What an uploaded file offers, in a form that is stored so that pages need not open the file."""

import hashlib
import json
from typing import TypedDict

from monitoring.meterfiles.meterfile import MeterFile
from monitoring.meterfiles.survey import survey_table
from monitoring.meterfiles.tables import Table
from monitoring.meterfiles.words import match_key

_FIRST_ROWS = 5
_COLUMNS_SHOWN = 30
_MOST_SHEETS = 50


class Column(TypedDict):
    name: str
    unit: str
    width: int


class SheetContents(TypedDict):
    name: str
    row_count: int
    names: list[str]
    first_rows: list[list[str]]  # each begins with its row number
    columns: list[Column]
    labels: list[tuple[str, list[str]]]  # not a mapping, whose order PostgreSQL would not keep
    repeats_times: bool


def describe_file(file: MeterFile) -> list[SheetContents]:
    return [_describe(table) for table in file.tables[:_MOST_SHEETS]]


def _describe(table: Table) -> SheetContents:
    survey, shown = survey_table(table), range(min(len(table.names), _COLUMNS_SHOWN))
    return {
        "name": table.sheet_name,
        "row_count": len(table),
        "names": table.names,
        "first_rows": [
            [str(table.rows[at]), *((table.texts(column)[at] or "")[:40] for column in shown)]
            for at in range(min(len(table), _FIRST_ROWS))
        ],
        "columns": [Column(name=offer.name, unit=offer.unit, width=offer.width) for offer in survey.offers],
        "labels": list(survey.labels.items()),
        "repeats_times": survey.repeats_times,
    }


def signature_of(sheets: list[SheetContents]) -> str:
    """Alike for this month's export and the next, whose sheet may well be named for its month."""
    names = [sorted(map(match_key, sheet["names"])) for sheet in sheets]
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()
