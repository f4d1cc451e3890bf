"""A workbook to fill in by hand. Each header ends in its series' id, so it imports with no mapping."""

import io
from collections.abc import Sequence

import xlsxwriter
from django.http import FileResponse

from methodologies.engine.calendar import Period as Days
from methodologies.engine.declarations import Frequency
from monitoring.models import Period
from monitoring.readings.slots import Slot
from monitoring.runs.cases import project_slots
from projects.downloads import download
from projects.models import Project

_HEADER_ROW = 3
_EVENT_ROWS = 100
_ADVICE = (
    "Leave a cell blank where there is no reading: blank is never taken as zero. You may change the units."
)


def template_download(project: Project, period: Period | None) -> FileResponse:
    """For one period, or for the whole crediting period."""
    days = period.days if period else Days(project.crediting_start, project.crediting_end)
    workbook = _blank_workbook(project.name, project_slots(project), days)
    return download(workbook, f"readings-{days.start}-{days.end}")


def _blank_workbook(title: str, slots: Sequence[Slot], days: Days) -> bytes:
    yearly = [each for each in slots if each.parameter.frequency is Frequency.YEARLY and not each.is_event]
    monthly = [each for each in slots if each not in yearly and not each.is_event]
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for name, members, parts in (
            ("Monthly", monthly, days.by_month()),
            ("Yearly", yearly, days.by_year()),
        ):
            if members:
                _add_sheet(book, name, title, members, parts)
        if events := [each for each in slots if each.is_event]:
            _add_sheet(book, "Deliveries and events", title, events, None)
    return output.getvalue()


def _add_sheet(
    book: xlsxwriter.Workbook, name: str, title: str, members: list[Slot], parts: list[Days] | None
) -> None:
    """`parts` are the rows' days; None leaves the dates to be typed."""
    sheet = book.add_worksheet(name)
    header = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E4EEEA"})
    unit = book.add_format({"italic": True, "align": "right", "bottom": 1, "bg_color": "#E4EEEA"})
    day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    leading = ["Date"] if parts is None else ["From", "To"]
    first, last = _HEADER_ROW + 2, _HEADER_ROW + 1 + (_EVENT_ROWS if parts is None else len(parts))
    # write_string keeps a name such as =1+1 from becoming a formula.
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_string(1, 0, _ADVICE, book.add_format({"font_color": "#555555"}))
    labels = [(text, "") for text in leading] + [(f"{each} [{each.id}]", each.unit) for each in members]
    for column, (text, unit_text) in enumerate(labels):
        sheet.write_string(_HEADER_ROW, column, text, header)
        sheet.write_string(_HEADER_ROW + 1, column, unit_text, unit)
    for row, part in enumerate(parts or (), first):
        sheet.write_datetime(row, 0, part.start, day)
        sheet.write_datetime(row, 1, part.end, day)
    sheet.set_row(_HEADER_ROW, 64)
    sheet.set_column(0, len(leading) - 1, 12, day)
    sheet.set_column(len(leading), len(labels) - 1, 26)
    sheet.freeze_panes(first, len(leading))
    numbers_only = {
        "validate": "decimal",
        "criteria": ">",
        "value": -1e30,
        "error_message": "Enter a number.",
    }
    sheet.data_validation(first, len(leading), last, len(labels) - 1, numbers_only)
