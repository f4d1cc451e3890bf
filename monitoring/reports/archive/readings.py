"""A series as a CSV file of plain figures, with whatever else is known of it as a JSON description."""

import io
from collections.abc import Mapping
from itertools import islice
from typing import IO, Any

import numpy as np

from methodologies.engine.case import Readings
from methodologies.engine.checks import Check
from methodologies.engine.series import Detail, Instants, Origin, Series
from methodologies.engine.units import parse_unit

_HEADER = "start_utc,end_utc,value,origin\n"
_COLUMNS = np.dtype([("start", "M8[s]"), ("end", "M8[s]"), ("value", "f8"), ("origin", "i8")])
_SHORTEST_LINE, _LONGEST_LINE = 40, 200


def readings_csv(series: Series) -> bytes:
    """Each figure is written with just the digits that read back as the same 64-bit float."""
    origins = np.zeros(len(series), int) if series.origin_of is None else series.origin_of
    columns = (_stamps(series.starts), _stamps(series.ends), series.values.tolist(), origins.tolist())
    lines = (
        f"{start},{end},{value!r},{origin}\n" for start, end, value, origin in zip(*columns, strict=True)
    )
    return (_HEADER + "".join(lines)).encode()


def _stamps(instants: Instants) -> list[str]:
    stamps: list[str] = np.datetime_as_string(instants.astype("M8[s]")).tolist()
    return stamps


def describe_readings(readings: Readings) -> dict[str, Any]:
    """People's words are kept out of the CSV, where a spreadsheet might take them for formulas."""
    series = readings.series
    details = {
        str(position + 1): {name: part for name in Detail.__slots__ if (part := getattr(detail, name))}
        for position, detail in series.details.items()
    }
    return {
        "unit": series.unit.text,
        "events": series.is_event,
        "origins": [{"label": origin.label, "ref": origin.ref} for origin in series.origins],
        "details": details,
        "checks": [check.as_json() for check in readings.checks],
    }


def read_readings(file: IO[bytes], size: int, description: Mapping[str, Any]) -> tuple[Series, list[Check]]:
    """Raises ValueError, or one of its like, where the two are not as they were written."""
    text = io.TextIOWrapper(file, "ascii")
    lines = iter(lambda: text.readline(_LONGEST_LINE), "")
    if next(lines, "") != _HEADER:
        raise ValueError("its first line is not the header")
    # So that the limit on bytes is one on memory too.
    bounded = islice(lines, size // _SHORTEST_LINE)
    table = np.loadtxt(bounded, dtype=_COLUMNS, delimiter=",", comments=None, ndmin=1)
    if next(lines, ""):
        raise ValueError("its lines are too short to be readings")
    starts, ends = (table[name].astype(np.int64) for name in ("start", "end"))
    if (np.diff(starts) < 0).any() or (ends < starts).any():
        raise ValueError("its readings are not in order of time")
    origins = [Origin(**each) for each in description["origins"]]
    details = {
        int(number) - 1: Detail(
            tuple(each.get("sample", ())), tuple(map(tuple, each.get("loads", ()))), each.get("estimate", "")
        )
        for number, each in description["details"].items()
    }
    series = Series(
        starts,
        ends,
        table["value"].copy(),
        parse_unit(description["unit"]),
        description["events"],
        details,
        origins,
        table["origin"].copy() if origins else None,
    )
    return series, [Check.from_json(check) for check in description["checks"]]
