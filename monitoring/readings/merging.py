"""What new readings would do to those that are stored."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from methodologies.engine.calendar import Span
from methodologies.engine.series import Series
from monitoring.readings.rows import Mask, Rows


@dataclass(frozen=True)
class Merge:
    kept: Rows
    replaced: Rows
    written: Rows
    unchanged: int  # new readings that were stored already


def merge(stored: Rows, comparable: Series, new: Rows, cleared: Sequence[Span], *, is_event: bool) -> Merge:
    """`comparable` is the stored readings in the unit of the new ones.

    A new reading replaces those that it overlaps; an event, those that start when it does. What starts in
    a `cleared` span goes too, unless it is given again.
    """
    if not len(stored):
        return Merge(stored, stored, new, 0)
    repeated, known = (_same_events if is_event else _same_readings)(comparable, new)
    written = new[~known]
    goes = np.isin(stored.starts, written.starts) if is_event else overlapping(stored, written)
    for span in cleared:
        goes |= (stored.starts >= span.start) & (stored.starts < span.end)
    goes &= ~repeated
    return Merge(stored[~goes], stored[goes], written, int(known.sum()))


def _same_readings(stored: Series, new: Rows) -> tuple[Mask, Mask]:
    """Which of the stored readings are given again, and which of the new ones are stored already."""
    twin = np.minimum(stored.starts.searchsorted(new.starts), len(stored) - 1)
    known = (stored.starts[twin] == new.starts) & (stored.ends[twin] == new.ends)
    known &= np.isclose(stored.values[twin], new.values, rtol=1e-13, atol=0)
    for position in {*new.details, *np.flatnonzero(np.isin(twin, list(stored.details))).tolist()}:
        known[position] &= new.details.get(position) == stored.details.get(int(twin[position]))
    repeated = np.zeros(len(stored), dtype=bool)
    repeated[twin[known]] = True
    return repeated, known


def _same_events(stored: Series, new: Rows) -> tuple[Mask, Mask]:
    def identities(rows: Series | Rows) -> list[object]:
        columns = zip(rows.starts.tolist(), rows.ends.tolist(), rows.values.tolist(), strict=True)
        return [
            (start, end, f"{value:.13g}", rows.details.get(i))
            for i, (start, end, value) in enumerate(columns)
        ]

    def among(events: list[object], others: list[object]) -> Mask:
        left, found = Counter(others), np.zeros(len(events), dtype=bool)
        for position, event in enumerate(events):
            found[position] = left[event] > 0
            left[event] -= 1
        return found

    old, given = identities(stored), identities(new)
    return among(old, given), among(given, old)


def overlapping(stored: Rows, new: Rows) -> Mask:
    if not len(new):
        return np.zeros(len(stored), dtype=bool)
    # A spot reading is given a second, so that it overlaps another at the same moment.
    new_ends, ends = np.maximum(new.ends, new.starts + 1), np.maximum(stored.ends, stored.starts + 1)
    begun = new.starts.searchsorted(ends, "left")
    overlaps: Mask = (begun > 0) & (new_ends[np.maximum(begun - 1, 0)] > stored.starts)
    return overlaps
