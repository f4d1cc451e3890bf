"""How much a file may hold. Anything beyond is refused before it is parsed."""

from methodologies.engine.errors import InputError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 2**30
READINGS = 20_000_000
COLUMNS = 2_000
# Room for the most readings with a stamp and a label beside each.
CELLS = 3 * READINGS
WORKBOOK_MEMORY_BYTES = 2 * 2**30
WORKBOOK_SECONDS = 120


def too_large(what: str) -> InputError:
    return InputError(f"{what}. Split it into smaller files, such as one for each year.", code="too-large")


def check_file_size(size: int) -> None:
    if size > FILE_BYTES:
        raise too_large(f"The file has {size / 2**20:,.0f} MB, and the limit is {FILE_BYTES // 2**20} MB")


def check_readings(count: int) -> None:
    if count > READINGS:
        raise too_large(f"The file has more than the limit of {READINGS:,} readings")


def check_shape(rows: int, columns: int) -> None:
    if columns > COLUMNS:
        raise too_large(f"The file has {columns:,} columns, and the limit is {COLUMNS:,}")
    check_readings(rows)
    if rows * columns > CELLS:
        raise too_large(
            f"The file has {rows:,} rows of up to {columns:,} cells, and the limit is {CELLS:,} cells"
        )
