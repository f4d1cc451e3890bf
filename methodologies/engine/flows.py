"""Flows: quantities used or made, which can be asked for any stretch of a vintage."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from methodologies.engine.calendar import DAY_SECONDS, HOUR_SECONDS, Span, describe_span
from methodologies.engine.calibration import CITE as LATE_CALIBRATION
from methodologies.engine.calibration import late_stretches
from methodologies.engine.checks import Severity
from methodologies.engine.measurement import Measurement
from methodologies.engine.quantities import Quantity, Term, add_up, step
from methodologies.engine.series import Floats, Instants, Series
from methodologies.engine.units import Unit

SUM = "Sum of readings"
NO_TIME = "none that counts"


@dataclass(frozen=True)
class Naming:
    """How the steps of a calculated flow are named."""

    symbol: str
    label: str
    cite: str
    component: str
    zone: ZoneInfo

    def step(self, span: Span, term: Term, unit: Unit) -> Quantity:
        when = describe_span(span, self.zone) if span.seconds else NO_TIME
        return step(self.symbol, f"{self.label}, {when}", term, unit, self.cite, self.component)


class Flow(ABC):
    """`window` is the time that counts: the vintage, or its part up to some last day."""

    def __init__(self, unit: Unit, window: Span) -> None:
        self.unit = unit
        self.window = window
        self.parts: dict[Span, Quantity] = {}  # the stretches that have been asked for

    def between(self, span: Span) -> Quantity:
        """The amount in a stretch of the window, with its derivation."""
        span = span.within(self.window)
        span = span if span.seconds else Span(self.window.start, self.window.start)
        if span not in self.parts:
            self.parts[span] = self._derive(span)
        return self.parts[span]

    @abstractmethod
    def _derive(self, span: Span) -> Quantity: ...

    @abstractmethod
    def amounts(self, starts: Instants, ends: Instants) -> Floats:
        """The amounts in many stretches, as bare figures in `unit`."""

    @abstractmethod
    def report_split_at(self, instant: int) -> None:
        """Warn if a reading straddles a boundary that matters to the result."""

    @property
    def total(self) -> Quantity:
        return self.between(self.window)

    def until(self, end: int) -> Quantity:
        """The amount up to an instant."""
        if self.window.start < end < self.window.end:
            self.report_split_at(end)
        return self.between(Span(self.window.start, end))

    def has_any(self, span: Span) -> bool:
        return bool(self.amounts(np.array([span.start]), np.array([span.end]))[0] > 0)


class MeteredFlow(Flow):
    """The readings of one meter, or of several in succession, corrected where calibration was late."""

    def __init__(self, measurement: Measurement, window: Span) -> None:
        super().__init__(measurement.series.unit, window)
        self.measurement = measurement
        self.series = measurement.series
        self._late = late_stretches(measurement, window)

    def _derive(self, span: Span) -> Quantity:
        measurement, metered = self.measurement, self._metered(span)
        late = [stretch for stretch in self._late if span.within(stretch.span).seconds]
        term: Term = metered
        for stretch in late:
            term = stretch.corrected(term, self._metered(span.within(stretch.span)))
        if late:
            metered = measurement.step(
                f"{measurement.when(span)}, corrected", term, self.unit, LATE_CALIBRATION
            )
        if (ratio := measurement.net_to_gross) is not None:
            return measurement.step(
                f"{measurement.when(span)}, net", metered * ratio, self.unit, "Gross to net"
            )
        return metered

    def _metered(self, span: Span) -> Quantity:
        measurement = self.measurement
        positions = self.series.positions(span)
        if measurement.is_dense:
            months = [part for month in measurement.vintage.months if (part := month.within(span)).seconds]
            parts = [
                measurement.summary("total", month, self._plain.total(month), self.unit)
                for month in months
                if self.series.positions(month)
            ]
            parts += [self._part_of(i, span) for i in sorted(self.series.details) if i in positions]
        else:
            parts = [self._part_of(i, span) for i in positions]
        if len(parts) == 1 and span != self.window:
            return parts[0]
        when = measurement.when(span) if span.seconds else NO_TIME
        return measurement.step(when, add_up(parts, self.unit), self.unit, SUM)

    def _part_of(self, position: int, span: Span) -> Quantity:
        reading = self.measurement.reading(position)
        if self.series.share(position, span) == 1:
            return reading
        whole = self.series.span_of(position)
        part = whole.within(span)
        tick = HOUR_SECONDS if (whole.seconds % DAY_SECONDS or part.seconds % DAY_SECONDS) else DAY_SECONDS
        shared = reading * (part.seconds / tick) / (whole.seconds / tick)
        cite = f"Shared out by {'days' if tick == DAY_SECONDS else 'hours'}"
        return self.measurement.step(self.measurement.when(part), shared, self.unit, cite)

    @cached_property
    def _plain(self) -> Series:
        """Without the estimates and samples, each of which stays an input of its own."""
        if not self.series.details:
            return self.series
        values = self.series.values.copy()
        values[list(self.series.details)] = 0
        return replace(self.series, values=values)

    def amounts(self, starts: Instants, ends: Instants) -> Floats:
        amounts = self._clipped(starts, ends, self.window)
        for stretch in self._late:
            amounts = amounts + stretch.side * stretch.error.figure() * self._clipped(
                starts, ends, stretch.span
            )
        return amounts * (self.measurement.value.net_to_gross or 1.0)

    def _clipped(self, starts: Instants, ends: Instants, span: Span) -> Floats:
        return self.series.totals(starts.clip(*span), ends.clip(*span))

    def report_split_at(self, instant: int) -> None:
        for position in self.series.positions(Span(instant, instant + 1)):
            if not self.series.is_event and self.series.starts[position] < instant:
                when = self.measurement.when(self.series.span_of(position))
                message = f"the reading for {when} straddles a boundary and is shared out by time."
                self.measurement.report(Severity.WARNING, "split-reading", message)


class CombinedFlow(Flow):
    """Some flows added together, less others."""

    def __init__(self, name: Naming, added: Sequence[Flow], subtracted: Sequence[Flow] = ()) -> None:
        window = Span(min(flow.window.start for flow in added), max(flow.window.end for flow in added))
        super().__init__(added[0].unit, window)
        self.name = name
        self.added = added
        self.subtracted = subtracted

    def _derive(self, span: Span) -> Quantity:
        if len(self.added) == 1 and not self.subtracted:
            return self.added[0].between(span)
        term = add_up((flow.between(span) for flow in self.added), self.unit)
        for flow in self.subtracted:
            term = term - flow.between(span)
        return self.name.step(span, term, self.unit)

    def report_split_at(self, instant: int) -> None:
        for flow in (*self.added, *self.subtracted):
            flow.report_split_at(instant)

    def amounts(self, starts: Instants, ends: Instants) -> Floats:
        signed = [(1, flow) for flow in self.added] + [(-1, flow) for flow in self.subtracted]
        parts = [sign * flow.unit.factor_to(self.unit) * flow.amounts(starts, ends) for sign, flow in signed]
        amounts: Floats = np.sum(parts, axis=0)
        return amounts
