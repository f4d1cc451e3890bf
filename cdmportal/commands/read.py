"""`cdmportal read`: shows what an import would take from a meter file."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cdmportal.commands.printing import printable
from methodologies.engine.calendar import find_zone
from methodologies.engine.checks import Severity
from methodologies.engine.errors import InputError, quoted
from methodologies.notation import DecimalMark
from monitoring.meterfiles.extract import Extract
from monitoring.meterfiles.meterfile import MeterFile
from monitoring.meterfiles.notes import stretch
from monitoring.meterfiles.options import OPTION_NAMES, DateOrder, Kind, ReadOptions, Stamp


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV, TXT, XLSX, XLS or ODS file")
    parser.add_argument(
        "--column", required=True, metavar="NAME", help="the column of readings, or the first of those across"
    )
    parser.add_argument("--to", metavar="UNIT", help="show the figures in this unit")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("needed only where the file does not say").add_argument
    add("--unit", help="the unit of the figures in the file")
    add("--kind", type=str.lower, choices=[kind.value for kind in Kind], help="what a row means")
    add("--timezone", metavar="ZONE", help="the zone of the stamps and of the months (default: UTC)")
    add(
        "--stamp",
        type=str.lower,
        choices=[end.value for end in Stamp],
        help="which end of its interval a stamp is",
    )
    add(
        "--date-order",
        type=str.lower,
        choices=[order.value for order in DateOrder],
        help="the order within a date",
    )
    add("--time-column", metavar="NAME", help="the column of dates")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="take only such rows (repeatable)",
    )
    add("--decimal", type=str.lower, choices=[mark.value for mark in DecimalMark], help="the decimal mark")
    add("--capacity", metavar="NUMBER", help="the figure at which a register rolls over")
    add("--year", metavar="YYYY", help="the year of months that have none")


def run(arguments: Namespace) -> int:
    given = {
        name: _mended(text) for name in OPTION_NAMES if isinstance(text := getattr(arguments, name), str)
    }
    options = ReadOptions.from_mapping({**given, "where": _conditions(arguments.where)})
    zone = find_zone(options.timezone or "UTC")
    extract = MeterFile.from_path(arguments.file).read(options, zone=zone)
    print(json.dumps(_as_json(extract), indent=1) if arguments.json else _as_text(extract))
    return int(any(check.severity is Severity.ERROR for check in extract.checks))


def _mended(argument: str) -> str:
    """In an ASCII locale, Python hands over the bytes of m³ undecoded."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def _conditions(texts: list[str]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for text in texts:
        column, equals, value = _mended(text).partition("=")
        if not equals or conditions.setdefault(column, value) != value:
            raise InputError(f"Write --where as COLUMN=VALUE, once for each column, not as {quoted(text)}.")
    return conditions


def _as_json(extract: Extract) -> dict[str, object]:
    return {
        "readings": len(extract.series),
        "kind": extract.kind,
        "unit": extract.series.unit.text,
        "total": extract.total,
        "by_month": extract.by_month(),
        "checks": [check.as_json() for check in extract.checks],
    }


def _as_text(extract: Extract) -> str:
    figures = extract.by_month() | {"Mean" if extract.kind is Kind.STATE else "Total": extract.total}
    covered = stretch(extract.span, extract.zone)
    lines = [
        f"{len(extract.series):,} readings of kind {extract.kind}, {covered}",
        "",
        f"{'Month':<8}{extract.series.unit.text:>22}",
        *(f"{label:<8}{value:>22,.4f}" for label, value in figures.items()),
    ]
    if extract.checks:
        lines += ["", *(f"{check.severity} {check.code}: {check.message}" for check in extract.checks)]
    return printable(lines)
