"""Sealing an archive. Nothing in it depends on when or where it was made."""

import hashlib
import io
import zipfile
from collections.abc import Callable, Iterator, Mapping
from typing import IO, Any

from methodologies.casefile.measured import FILE_KEYS
from methodologies.engine.case import Case, Evidence, Readings
from methodologies.engine.errors import InputError, quoted
from methodologies.engine.results import CarryOver, Result
from monitoring.reports.archive import layout
from monitoring.reports.archive.readings import describe_readings, readings_csv
from monitoring.reports.values import channels_of, evidence_of, owners_of

# Opens a file that the case names, or gives None where only its name and hash are known.
EvidenceOpener = Callable[[Evidence], IO[bytes] | None]

_CHUNK = 2**20


def write_archive(
    target: IO[bytes],
    document: Mapping[str, Any],
    case: Case,
    result: Result,
    *,
    open_evidence: EvidenceOpener,
    carried_in: CarryOver | None = None,
    is_draft: bool = False,
) -> str:
    """Gives the archive's digest, which is the SHA-256 of its manifest.

    `case` was loaded from `document`. `carried_in` is what its first period took from the one before.
    """
    files, absent = {}, []
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in _contents(document, case, result, carried_in):
            files[name] = _add(archive, name, io.BytesIO(content))
        for evidence in evidence_of(case):
            if (file := open_evidence(evidence)) is None:
                absent.append(evidence.sha256)
                continue
            with file:
                name = layout.evidence_name(evidence)
                files[name] = _add(archive, name, file)
            if files[name] != evidence.sha256:
                raise InputError(
                    f"The evidence {quoted(evidence.name)} no longer has its hash. Restore the file."
                )
        manifest = {
            "kind": layout.KIND,
            "format": layout.FORMAT,
            "draft": is_draft,
            "sha256": files,
            "evidence_not_held": absent,
        }
        digest = _add(archive, layout.MANIFEST, io.BytesIO(layout.as_json(manifest)))
        layout.check_sizes({entry.filename: entry.file_size for entry in archive.infolist()})
    return digest


def _add(archive: zipfile.ZipFile, name: str, source: IO[bytes]) -> str:
    entry, digest = zipfile.ZipInfo(name), hashlib.sha256()  # dated 1980, whenever it is made
    entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    with archive.open(entry, "w") as member:
        while chunk := source.read(_CHUNK):
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()


def _contents(
    document: Mapping[str, Any], case: Case, result: Result, carried_in: CarryOver | None
) -> Iterator[tuple[str, bytes]]:
    archived, series = _without_readings(document, case)
    yield layout.CASE, layout.as_json(archived)
    yield layout.READINGS, layout.as_json({name: describe_readings(each) for name, each in series.items()})
    yield from ((name, readings_csv(readings.series)) for name, readings in series.items())
    yield layout.FACTORS, layout.as_json(factor_rows(result))
    yield layout.BROUGHT_FORWARD, layout.as_json(carried_in and carried_in.as_json())
    yield layout.RESULT, layout.as_json(result.as_json())


def factor_rows(result: Result) -> list[dict[str, Any]]:
    by_ref = {row.ref: row for period in result.periods for row in period.factors}
    return [by_ref[ref].as_json() for ref in sorted(by_ref)]


def _without_readings(document: Mapping[str, Any], case: Case) -> tuple[dict[str, Any], dict[str, Readings]]:
    """The case with each series replaced by the name of a file, and the series by those names."""
    series: dict[str, Readings] = {}
    described = [document, *(document.get("components") or ())]
    copies = [{**each, "values": dict(each.get("values") or {})} for each in described]
    for owner, copy in zip(owners_of(case), copies, strict=True):
        for key in sorted(copy["values"]):
            for channel, readings in channels_of(owner.values.parsed.get(key)).items():
                if not len(readings.series):
                    continue
                name = layout.readings_name(len(series) + 1, owner.id or "project", key, channel)
                series[name], raw = readings, copy["values"][key]
                copy["values"][key] = (
                    {**raw, channel: _in_file(raw[channel], name)} if channel else _in_file(raw, name)
                )
    return copies[0] | {"components": copies[1:], "version": case.methodology.version}, series


def _in_file(raw: Mapping[str, Any], name: str) -> dict[str, Any]:
    # The unit stays, since it can decide which other values are asked for.
    kept = {key: value for key, value in raw.items() if key == "unit" or key not in ("readings", *FILE_KEYS)}
    return kept | {"file": name}
