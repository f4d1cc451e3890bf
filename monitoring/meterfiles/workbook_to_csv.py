"""A script: a workbook on standard input becomes, for each sheet, a line `[name, size]` and that much CSV.

Its arguments are the most memory that it may use and the most CSV that it may write, in bytes.
"""

import csv
import io
import json
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum


def cell_text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being doubted as a thousand and more.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return " ".join(str(value).replace("\0", "?").split())


def sheet_text(sheet: CalamineSheet, room: int) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in sheet.to_python(skip_empty_area=False):
        writer.writerow(map(cell_text, row))
        if text.tell() > room:
            raise MemoryError
    return text.getvalue().encode(errors="replace")


def main(memory: int, room: int) -> None:
    with suppress(ImportError, ValueError):  # not on Windows, and not above a cap that is already set
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            text = sheet_text(workbook.get_sheet_by_name(sheet.name), room)
            room -= len(text)
            sys.stdout.buffer.write(json.dumps([sheet.name, len(text)]).encode() + b"\n" + text)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
