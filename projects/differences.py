"""An audit entry's before and after, as rows for people to read."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

MOST_ROWS = 200


class Difference(NamedTuple):
    name: str
    before: str
    after: str


def differences(before: object, after: object) -> list[Difference]:
    """A row for each leaf that differs, and a last one that counts any beyond MOST_ROWS."""
    found = _walk((), before, after)
    rows = list(islice(found, MOST_ROWS))
    if more := sum(1 for _ in found):
        rows.append(Difference(f"and {more:,} more", "", ""))
    return rows


def _walk(path: tuple[str, ...], before: object, after: object) -> Iterator[Difference]:
    if before == after:
        return
    if isinstance(before, Mapping | None) and isinstance(after, Mapping | None):
        old, new = before or {}, after or {}
        for key in {**old, **new}:
            yield from _walk((*path, str(key)), old.get(key), new.get(key))
    else:
        yield Difference(" › ".join(path), _in_words(before), _in_words(after))


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_in_words(item)}" for key, item in value.items())
    if isinstance(value, list):
        return "; ".join(map(_in_words, value))
    return "" if value is None else str(value)
