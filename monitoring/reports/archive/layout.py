"""The files of an archive, and its limits."""

import json
import re
from pathlib import PurePosixPath

from methodologies.engine.case import Evidence
from methodologies.engine.errors import InputError

FORMAT = 1
KIND = "cdmportal archive"
MEDIA_TYPE = "application/zip"

MANIFEST = "manifest.json"
CASE = "case.json"
READINGS = "readings.json"
FACTORS = "factors.json"
BROUGHT_FORWARD = "brought-forward.json"
RESULT = "result.json"
REQUIRED = (CASE, READINGS, FACTORS, BROUGHT_FORWARD, RESULT)
EVIDENCE = "evidence/"

MOST_FILES = 50_000
MOST_JSON_BYTES = 50 * 2**20  # together, as they are all held in memory
MOST_READINGS_BYTES = 800 * 2**20
MOST_BYTES = 8 * 2**30


def check_sizes(sizes: dict[str, int]) -> None:
    """`sizes` are those of the unpacked files, by name."""
    if len(sizes) > MOST_FILES:
        raise InputError(f"An archive may hold at most {MOST_FILES:,} files.")
    data = {name: size for name, size in sizes.items() if not name.startswith(EVIDENCE)}
    described = sum(size for name, size in data.items() if name.endswith(".json"))
    for size, limit, what in (
        (described, MOST_JSON_BYTES, "JSON"),
        (sum(data.values()) - described, MOST_READINGS_BYTES, "readings"),
        (sum(sizes.values()), MOST_BYTES, "files in all"),
    ):
        if size > limit:
            raise InputError(
                f"An archive may hold at most {limit // 2**20:,} MB of {what}, unpacked, and this has "
                f"{size / 2**20:,.0f} MB. Make one for each period."
            )


def as_json(content: object) -> bytes:
    """The same content always gives the same bytes."""
    return (
        json.dumps(content, indent=1, sort_keys=True, ensure_ascii=False).encode(errors="backslashreplace")
        + b"\n"
    )


def readings_name(number: int, *parts: str) -> str:
    """The number keeps names apart where a file system ignores case."""
    return f"readings/{number:03}-{_portable('.'.join(filter(None, parts)))}.csv"


def evidence_name(file: Evidence) -> str:
    name = PurePosixPath(file.name)
    return f"{EVIDENCE}{file.sha256[:16]}-{_portable(name.stem)}{_portable(name.suffix)[:10]}".rstrip(".")


def _portable(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", name)[:80]
