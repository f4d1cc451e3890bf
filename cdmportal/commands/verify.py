"""`cdmportal verify`: check a sealed archive's hashes and recalculate it, with no database."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from cdmportal.commands.printing import printable
from methodologies.engine.errors import InputError
from monitoring.reports.archive.verifying import Verdict, verify_archive


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="a sealed archive, as a ZIP file")
    parser.add_argument("--digest", help="the digest that it must have, as on the verification statement")


def run(options: Namespace) -> int:
    digest = "".join((options.digest or "").lower().split())
    if options.digest is not None and not re.fullmatch(r"[0-9a-f]{64}", digest):
        raise InputError("A digest is 64 hexadecimal digits. Copy it whole from the statement.", "--digest")
    with options.archive.open("rb") as file:
        try:
            verdict = verify_archive(file, digest)
        except InputError as refusal:
            raise InputError(refusal.message, str(options.archive)) from None
    lines = _failure(verdict) if verdict.faults else _success(verdict, is_digest_checked=bool(digest))
    print(printable(lines))
    return int(bool(verdict.faults))


def _failure(verdict: Verdict) -> Iterator[str]:
    yield "The archive does NOT verify:"
    yield from (f"  {fault}" for fault in verdict.faults)


def _success(verdict: Verdict, *, is_digest_checked: bool) -> Iterator[str]:
    result = verdict.result
    assert result is not None
    yield f"{result.name or 'Project'}: {result.methodology} version {result.version}"
    for period in result.periods:
        figures = period.figures
        yield f"  {period.period}: ER {figures['ER']:,.2f} t CO2e, {figures['creditable']:,} creditable"
        yield from (f"    error {check.code}: {check.message}" for check in period.errors)
    yield f"All {verdict.file_count} files are intact, and recalculating gives the same figures."
    yield from (f"Note: {note}" for note in verdict.notes)
    yield f"Digest: {verdict.digest}"
    yield "That is the digest expected." if is_digest_checked else "Compare it with the one on the statement."
