"""A series of readings, held as arrays so that a million of them cost little."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from methodologies.engine.calendar import Span
from methodologies.engine.units import Unit

Instants = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Detail:
    """What lies behind one reading besides its figure. Figures are in the unit of the series."""

    sample: tuple[float, ...] = ()
    loads: tuple[tuple[float, float], ...] = ()  # (figure, hours)
    estimate: str = ""  # the justification, where the reading is an estimate


@dataclass(frozen=True, slots=True)
class Origin:
    """Where readings came from: `label` is for people, `ref` lets the portal link to it."""

    label: str
    ref: str = ""


@dataclass(frozen=True, eq=False)
class Series:
    """Readings in order of their start, each for the time from its start up to its end.

    A hole is the absence of a reading. A flow's figures are amounts, never rates. Readings do not overlap,
    except events, which count at their start. Yes is 1 and no is 0.
    """

    starts: Instants
    ends: Instants
    values: Floats
    unit: Unit
    is_event: bool = False
    details: Mapping[int, Detail] = field(default_factory=dict)  # by position
    origins: Sequence[Origin] = ()
    origin_of: NDArray[np.integer] | None = None  # positions in `origins`; None means the first for all

    @classmethod
    def of(cls, readings: Sequence[tuple[Span, float]], unit: Unit, *, is_event: bool = False) -> Self:
        """A series from readings that are already in order."""
        spans = np.array([span for span, _ in readings], dtype=np.int64).reshape(-1, 2)
        values = np.array([value for _, value in readings], dtype=np.float64)
        return cls(spans[:, 0].copy(), spans[:, 1].copy(), values, unit, is_event)

    def __len__(self) -> int:
        return len(self.values)

    def span_of(self, position: int) -> Span:
        return Span(int(self.starts[position]), int(self.ends[position]))

    def first_overlap(self) -> int | None:
        """The position of the first reading that the next one overlaps."""
        if self.is_event:
            return None
        clashes = np.flatnonzero((self.starts[1:] < self.ends[:-1]) | (self.starts[1:] == self.starts[:-1]))
        return int(clashes[0]) if len(clashes) else None

    def positions(self, span: Span) -> range:
        """The readings that touch a span; for events and spot readings, those that start in it."""
        if span.seconds == 0:
            return range(0)
        first = int(self.starts.searchsorted(span.start, "left"))
        if not self.is_event and first > 0 and self.ends[first - 1] > span.start:
            first -= 1
        return range(first, int(self.starts.searchsorted(span.end, "left")))

    def share(self, position: int, span: Span) -> float:
        """The part of a reading, by time, that lies in a span that it touches."""
        start, end = self.starts.item(position), self.ends.item(position)
        if self.is_event or end <= start:
            return 1.0
        share: float = max(0, min(end, span.end) - max(start, span.start)) / (end - start)
        return share

    def total(self, span: Span) -> float:
        """The sum over a span. A reading that straddles an end is shared out by time."""
        found = self.positions(span)
        if not found:
            return 0.0
        ends = sum(float(self.values[i]) * self.share(i, span) for i in {found[0], found[-1]})
        return ends + float(self.values[found.start + 1 : max(found.start + 1, found.stop - 1)].sum())

    def totals(self, starts: Instants, ends: Instants) -> Floats:
        """`total` for many spans at once."""
        return self._total_before(ends) - self._total_before(starts)

    def _total_before(self, instants: Instants) -> Floats:
        if not len(self):
            return np.zeros(len(instants))
        begun = self.starts.searchsorted(instants, "left")
        before: Floats = self._running_total[begun]
        if self.is_event:
            return before
        last = np.maximum(begun - 1, 0)
        unspent = np.clip(
            (self.ends[last] - instants) / np.maximum(self.ends[last] - self.starts[last], 1), 0, 1
        )
        return before - np.where(begun > 0, self.values[last] * unspent, 0.0)

    @cached_property
    def _running_total(self) -> Floats:
        return np.concatenate(([0.0], np.cumsum(self.values)))

    def values_at(self, instants: Instants) -> Floats:
        """The reading in force at each instant; NaN in a hole."""
        if not len(self):
            return np.full(len(instants), np.nan)
        last = np.maximum(self.starts.searchsorted(instants, "right") - 1, 0)
        covered = (self.starts[last] <= instants) & (instants < self.ends[last])
        return np.where(covered, self.values[last], np.nan)

    def holes(self, span: Span) -> list[Span]:
        """The stretches of a span with no reading. Events leave a hole only where there is none at all."""
        found = self.positions(span)
        if self.is_event or not found:
            return [] if found or span.seconds == 0 else [span]
        opens = np.concatenate(([span.start], self.ends[found.start : found.stop]))
        closes = np.concatenate((self.starts[found.start : found.stop], [span.end]))
        return [Span(int(opens[i]), int(closes[i])) for i in np.flatnonzero(opens < closes)]

    def cut_to(self, span: Span) -> Self:
        """Only the readings that touch a span, each left whole."""
        found = self.positions(span)
        part = slice(found.start, found.stop)
        return replace(
            self,
            starts=self.starts[part],
            ends=self.ends[part],
            values=self.values[part],
            details={i - found.start: detail for i, detail in self.details.items() if i in found},
            origin_of=None if self.origin_of is None else self.origin_of[part],
        )

    def origins_in(self, positions: range) -> list[Origin]:
        if self.origin_of is None or len(self.origins) == 1:
            return list(self.origins[:1])
        return [self.origins[i] for i in np.unique(self.origin_of[positions.start : positions.stop])]
