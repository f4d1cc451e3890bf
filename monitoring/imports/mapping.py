"""A mapping is a list of lines. Each names a `series`, and gives the options of `read` that fill it.

A file of events replaces all the stored ones in the time that it covers, unless its line says `adds`.
"""

from collections.abc import Mapping
from typing import Any

from methodologies.engine.errors import InputError
from monitoring.meterfiles.options import ReadOptions
from monitoring.readings.slots import Slot, find_slot

Line = dict[str, Any]


def new_line(given: Mapping[str, Any]) -> Line:
    """In its one stored form, so that equal lines compare equal."""
    adds = {"adds": True} if given.get("adds") else {}
    return {"series": str(given.get("series", "")), **options_of(given).as_mapping(), **adds}


def options_of(line: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions.from_mapping(
        {key: value for key, value in line.items() if key not in ("series", "adds")}
    )


def checked_mapping(given: object, slots: list[Slot]) -> list[Line]:
    if not isinstance(given, list) or not all(isinstance(line, Mapping) for line in given):
        raise InputError("Give a list, with a series and a column in each item.", "mapping")
    lines, seen = [new_line(line) for line in given], set()
    for slot in (find_slot(slots, line["series"]) for line in lines):
        if slot in seen:
            raise InputError(f"{slot} can take only one column of a file at a time.", "mapping")
        seen.add(slot)
    return lines
