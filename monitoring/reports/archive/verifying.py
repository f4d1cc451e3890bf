"""Checking an archive: every hash, and then the calculation itself, from the inputs and factors inside."""

import hashlib
import json
import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any, cast

from methodologies.casefile import load_case
from methodologies.engine.calculation import calculate_period
from methodologies.engine.case import Case
from methodologies.engine.checks import Check
from methodologies.engine.errors import InputError, quoted
from methodologies.engine.factors import FactorRow, Factors
from methodologies.engine.results import ENGINE_VERSION, CarryOver, Result
from methodologies.engine.series import Series
from methodologies.shipped import shipped_factors
from monitoring.reports.archive import layout
from monitoring.reports.archive.differences import figure_differences, other_differences
from monitoring.reports.archive.readings import read_readings
from monitoring.reports.archive.writing import factor_rows
from monitoring.reports.values import evidence_of

_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, UnicodeError)
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


@dataclass
class Verdict:
    """Each fault names a file or a figure. `notes` are no faults, but an auditor should know them."""

    digest: str = ""
    file_count: int = 0
    result: Result | None = None
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _Fault(Exception):
    """One after which nothing more can be checked."""


def verify_archive(source: IO[bytes], digest: str = "") -> Verdict:
    """`digest` is the one that it should have. Raises `InputError` for what is no archive, or is too large."""
    try:
        archive = zipfile.ZipFile(source)
    except (*_DAMAGED, ValueError):
        raise InputError("This is not a ZIP file, or it is cut short. Download the archive again.") from None
    with archive:
        inspection = _Inspection(archive)
        try:
            inspection.check_files(digest)
            inspection.recalculate()
        except _Fault as fault:
            inspection.verdict.faults.append(str(fault))
    inspection.verdict.faults = list(dict.fromkeys(inspection.verdict.faults))
    return inspection.verdict


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as refusal:
        raise _Fault(f"{name}: {refusal}") from None
    except (*_DAMAGED, *_MALFORMED) as error:
        raise _Fault(f"{name}: it is not as an archive holds it ({quoted(error, 120)}).") from None


class _Inspection:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        entries = [entry for entry in archive.infolist() if not entry.is_dir() or entry.file_size]
        self._archive, self._names = archive, Counter(entry.filename for entry in entries)
        if layout.MANIFEST not in self._names and not {layout.CASE, layout.RESULT} <= self._names.keys():
            raise InputError(f"This ZIP file is not a sealed archive: it has no {layout.MANIFEST}.")
        layout.check_sizes({entry.filename: entry.file_size for entry in entries})
        self.verdict = Verdict(file_count=len(entries))
        self._hashes: dict[str, str] = {}
        self._not_held: set[str] = set()
        self._used = {layout.MANIFEST, *layout.REQUIRED}

    def _json(self, name: str) -> Any:
        if name not in self._names:
            raise _Fault(f"{name}: it has been removed.")
        with _reading(name), self._archive.open(name) as file:
            return json.loads(file.read(layout.MOST_JSON_BYTES))

    def _hash(self, name: str) -> str:
        try:
            with self._archive.open(name) as file:
                return hashlib.file_digest(cast(zipfile.ZipExtFile, file), "sha256").hexdigest()
        except _DAMAGED:
            return ""

    def _manifest(self) -> dict[str, str]:
        """The hashes that it lists, by name."""
        is_ours = not self._names.keys().isdisjoint(layout.REQUIRED)
        try:
            manifest = self._json(layout.MANIFEST)
            with _reading(layout.MANIFEST):
                if manifest["kind"] != layout.KIND:
                    raise ValueError("it is of another kind")
        except _Fault:
            if is_ours:
                raise
            raise InputError(
                "This ZIP file is not a sealed archive: its manifest is of another kind."
            ) from None
        if (found := manifest.get("format")) != layout.FORMAT:
            raise InputError(
                f"This release reads archives of format {layout.FORMAT}, not {quoted(found)}. Upgrade it."
            )
        with _reading(layout.MANIFEST):
            self._not_held = set(manifest["evidence_not_held"])
            if manifest["draft"]:
                self.verdict.notes.append("This is the archive of a draft, which had not been submitted.")
            return dict(manifest["sha256"].items())

    def check_files(self, expected_digest: str) -> None:
        listed, faults = self._manifest(), self.verdict.faults
        self._hashes = {name: self._hash(name) for name in self._names}
        self.verdict.digest = self._hashes.pop(layout.MANIFEST)
        if expected_digest and expected_digest != self.verdict.digest:
            faults.append(f"{layout.MANIFEST}: its digest is not the one expected, {expected_digest}.")
        faults += [f"{name}: it is in the archive twice." for name, count in self._names.items() if count > 1]
        for name in sorted(listed.keys() | self._hashes.keys()):
            if name not in listed:
                faults.append(f"{name}: it has been added; the manifest does not list it.")
                self._used.add(name)
            elif name not in self._hashes:
                faults.append(f"{name}: it has been removed.")
            elif not self._hashes[name] or listed[name] != self._hashes[name]:
                faults.append(f"{name}: it has been changed; its SHA-256 is not that in the manifest.")

    def recalculate(self) -> None:
        sealed, rows = self._json(layout.RESULT), self._json(layout.FACTORS)
        with _reading(layout.FACTORS):
            factors = Factors(map(FactorRow.from_json, rows))
        case = self._case(factors)
        self._check_evidence(case)
        faults = self.verdict.faults
        faults += [
            f"{name}: it has been added; the case does not use it."
            for name in sorted(self._names.keys() - self._used)
        ]
        result = self.verdict.result = self._calculate(case)
        with _reading(layout.RESULT):
            found = list(figure_differences(sealed, result))
            if (version := sealed["engine_version"]) != ENGINE_VERSION:
                self.verdict.notes.append(
                    f"It was calculated by engine version {quoted(version)}, and this is {ENGINE_VERSION}, so "
                    "the figures were compared, but not the derivation or the checks."
                )
            else:
                found = found or list(other_differences(sealed, result))
                if not found and rows != factor_rows(result):
                    faults.append(f"{layout.FACTORS}: it has rows that the calculation does not use.")
        faults += [f"{layout.RESULT}: {difference}." for difference in found]
        if own := sorted(
            row.ref for row in factors if row not in shipped_factors().history(row.table, row.key)
        ):
            self.verdict.notes.append(
                f"These factor rows are not as this release ships them: {', '.join(own)}."
            )

    def _case(self, factors: Factors) -> Case:
        document, descriptions = self._json(layout.CASE), self._json(layout.READINGS)

        def read_file(options: Mapping[str, Any], *_: object) -> tuple[Series, list[Check]]:
            name = options["file"]
            if name not in self._names:
                raise _Fault(f"{name}: it has been removed.")
            if name in self._used or not name.startswith("readings/") or not name.endswith(".csv"):
                raise _Fault(f"{name}: {layout.CASE} names it twice, or it is no file of readings.")
            self._used.add(name)
            with _reading(f"{name}, or its entry in {layout.READINGS}"), self._archive.open(name) as file:
                return read_readings(file, self._archive.getinfo(name).file_size, descriptions[name])

        with _reading(layout.CASE):
            case = load_case(document, factors, read_file)
        with _reading(layout.READINGS):
            if descriptions.keys() - self._used:
                raise ValueError("it describes readings that the case does not use")
        return case

    def _check_evidence(self, case: Case) -> None:
        for evidence in evidence_of(case):
            name = layout.evidence_name(evidence)
            self._used.add(name)
            if name in self._hashes:
                if self._hashes[name] != evidence.sha256:
                    self.verdict.faults.append(f"{name}: its SHA-256 is not the one that the case gives.")
            elif evidence.sha256 in self._not_held:
                self.verdict.notes.append(
                    f"The case names the evidence {quoted(evidence.name)}, which is not inside."
                )
            else:
                self.verdict.faults.append(f"{name}: it has been removed.")

    def _calculate(self, case: Case) -> Result:
        carried, periods = self._json(layout.BROUGHT_FORWARD), []
        with _reading(layout.BROUGHT_FORWARD):
            carry_over = None if carried is None else CarryOver.from_json(carried)
            if carry_over and carry_over.loss:
                self.verdict.notes.append(
                    f"It brings forward a loss of {carry_over.loss:,.2f} t, which the period before must bear out."
                )
        with _reading(f"{layout.CASE}, with the other inputs"):
            for days in case.periods:
                periods.append(calculate_period(case, days, carry_over))
                if not periods[-1].has_figures:
                    raise InputError(
                        f"The period {days} cannot be calculated. {periods[-1].errors[0].message}"
                    )
                carry_over = periods[-1].carry_over
        return Result(case.name, case.methodology.key, case.methodology.version, tuple(periods))
