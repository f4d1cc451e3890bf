"""Case files together with the meter files that they name. Free of Django."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from methodologies.casefile import load_case, parse_document
from methodologies.casefile.documents import check_size
from methodologies.casefile.shapes import text
from methodologies.engine.case import Case
from methodologies.engine.checks import Check
from methodologies.engine.declarations import Parameter
from methodologies.engine.errors import InputError, quoted
from methodologies.engine.factors import Factors
from methodologies.engine.series import Series

if TYPE_CHECKING:
    from monitoring.meterfiles.meterfile import MeterFile


class MeterFiles:
    """Reads a case's `file` values, opening each file once. `open_file` finds one by the name in the case."""

    def __init__(self, open_file: "Callable[[str], MeterFile]") -> None:
        self._open_file = open_file
        self._files: dict[str, MeterFile] = {}

    def __call__(
        self, options: Mapping[str, Any], parameter: Parameter, zone: ZoneInfo
    ) -> tuple[Series, list[Check]]:
        from monitoring.meterfiles.options import ReadOptions, Target

        name = text(options["file"])
        if name not in self._files:
            self._files[name] = self._open_file(name)
        chosen = {key: value for key, value in options.items() if key != "file"}
        if parameter.is_event:
            chosen.setdefault("kind", "event")
        extract = self._files[name].read(
            ReadOptions.from_mapping(chosen), zone=zone, target=Target.of(parameter)
        )
        return extract.series, list(extract.checks)


def read_case_document(path: Path) -> dict[str, Any]:
    check_size(path.stat().st_size)
    return parse_document(path.read_bytes())


def load_case_file(path: Path, factors: Factors, document: Mapping[str, Any] | None = None) -> Case:
    """A case on disk, whose meter files are found relative to it.

    Pass its `document` if that is already read.
    """

    def open_file(name: str) -> "MeterFile":
        from monitoring.meterfiles.meterfile import MeterFile  # imported late: polars is slow to start

        found = path.parent / name.replace("\\", "/")
        if not found.is_file():
            raise InputError(f"There is no file {quoted(name)}. Its path is relative to the case file.")
        return MeterFile.from_path(found)

    return load_case(
        read_case_document(path) if document is None else document, factors, MeterFiles(open_file)
    )
