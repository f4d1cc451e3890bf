"""Properties: calorific values, factors and states, which are constant or averaged over readings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from methodologies.engine.calendar import DAY_SECONDS, Span
from methodologies.engine.calibration import CITE as LATE_CALIBRATION
from methodologies.engine.calibration import late_stretches
from methodologies.engine.flows import Flow, Naming
from methodologies.engine.measurement import MOST_READINGS_SHOWN, Measurement
from methodologies.engine.quantities import Quantity, Term, by_rule, literal, mean, weighted_mean
from methodologies.engine.series import Floats, Instants, Series
from methodologies.engine.units import Unit


class Property:
    """One that is the same throughout the vintage."""

    def __init__(self, constant: Quantity) -> None:
        self.constant = constant
        self.unit = constant.unit

    def mean(self, weights: Flow | None = None) -> Quantity:
        """Over the vintage: weighted by the flow that it describes, or else by time."""
        return self.constant

    def plain_mean(self) -> Quantity:
        """Over the vintage, with every reading counting alike."""
        return self.constant

    def at(self, instant: int) -> Quantity:
        """The reading in force at an instant that one covers."""
        return self.constant

    def measured_parts(self) -> list["MeasuredProperty"]:
        """The series of readings that it rests on."""
        return []


class MeasuredProperty(Property):
    """Readings that are averaged. `series` holds their figures as corrected, and `reading` their steps."""

    def __init__(
        self,
        named: Measurement,
        series: Series,
        reading: Callable[[int], Quantity],
        parts: Sequence["MeasuredProperty"] = (),
    ) -> None:
        self.named = named
        self.series = series
        self.reading = reading
        self.unit = series.unit
        self._parts = list(parts)
        self._means: dict[tuple[Span, Flow | None], Quantity] = {}

    def measured_parts(self) -> list["MeasuredProperty"]:
        return self._parts or [self]

    @cached_property
    def is_dense(self) -> bool:
        return len(self.series.positions(self.named.vintage.span)) > MOST_READINGS_SHOWN

    def at(self, instant: int) -> Quantity:
        return self.reading(self.series.positions(Span(instant, instant + 1))[0])

    def mean(self, weights: Flow | None = None) -> Quantity:
        return self.mean_over(self.named.vintage.span, weights)

    def plain_mean(self) -> Quantity:
        span = self.named.vintage.span
        positions = self.series.positions(span)
        if not self.is_dense:
            return self._named(span, [self.reading(i) for i in positions], None, "Mean of readings")
        figure = float(self.series.values[positions.start : positions.stop].mean())
        return self.named.summary("mean", span, figure, self.unit)

    def mean_over(self, span: Span, weights: Flow | None) -> Quantity:
        """Over a stretch; over the whole vintage where the stretch has no reading."""
        if not self.series.positions(span):
            span = self.named.vintage.span
        if (span, weights) not in self._means:
            pairs = self._weighted(span, weights)
            if weights is not None and not sum(weight.value for weight, _ in pairs) > 0:
                return self.mean_over(span, None)
            cite = "Mean weighted by time" if weights is None else "Mean weighted by quantity"
            self._means[span, weights] = self._named(span, [v for _, v in pairs], [w for w, _ in pairs], cite)
        return self._means[span, weights]

    def _named(self, span: Span, values: list[Quantity], weights: list[Term] | None, cite: str) -> Quantity:
        if len(values) == 1:
            return values[0]
        term = mean(values) if weights is None else weighted_mean(list(zip(weights, values, strict=True)))
        return self.named.step(f"mean of {self.named.when(span)}", term, self.unit, cite)

    def _weighted(self, span: Span, weights: Flow | None) -> list[tuple[Term, Quantity]]:
        if self.is_dense:
            months = (month.within(span) for month in self.named.vintage.months)
            return [self._month(month, weights) for month in months if self.series.positions(month)]
        pairs: list[tuple[Term, Quantity]] = []
        for position in self.series.positions(span):
            start, end = self.series.span_of(position)
            part = Span(start, max(end, start + 1)).within(span)  # a spot reading counts for its moment
            weight = literal(part.seconds / DAY_SECONDS, "d") if weights is None else weights.between(part)
            pairs.append((weight, self.reading(position)))
        return pairs

    def _month(self, month: Span, weights: Flow | None) -> tuple[Term, Quantity]:
        part = self.series.cut_to(month)
        starts, ends = part.starts.clip(*month), np.maximum(part.ends, part.starts + 1).clip(*month)
        shares = (ends - starts) / DAY_SECONDS if weights is None else weights.amounts(starts, ends)
        weight = float(shares.sum())
        figure = float((shares * part.values).sum() / weight if weight > 0 else part.values.mean())
        name = "mean" if weights is None else f"mean by {'-'.join(sorted(dict(weights.unit.dimension)))}"
        value = self.named.summary(name, month, figure, self.unit)
        if weights is None:
            return literal(weight, "d"), value
        return self.covered(weights, month, weight), value

    def covered(self, flow: Flow, span: Span, figure: float) -> Term:
        """The part of a flow, known to come to `figure`, that has a reading of this property."""
        whole = flow.between(span)
        if not self.series.holes(span) or whole.value == 0:
            return whole
        share = figure / whole.value
        label = f"share of the flow in {self.named.when(span)} that has a reading"
        return whole * self.named.detail(
            f"covered/{share:.12g}", "f_read", label, share, "", "From the readings' times"
        )


class ScaledFlow(Flow):
    """A flow times a property, interval by interval.

    Where the property has a hole, `fills_holes` gives the flow its mean; otherwise that flow counts zero.
    """

    def __init__(self, name: Naming, flow: Flow, factor: Property, unit: Unit, *, fills_holes: bool) -> None:
        super().__init__(unit, flow.window)
        self.name = name
        self.flow = flow
        self.factor = factor
        self.fills_holes = fills_holes
        self._to_unit = (flow.unit * factor.unit).factor_to(unit)

    def _derive(self, span: Span) -> Quantity:
        factor = self.factor
        amount: Term = self.flow.between(span)
        if not isinstance(factor, MeasuredProperty):
            return self.name.step(span, amount * factor.mean(), self.unit)
        if not self.fills_holes:
            part = factor.series.cut_to(span)
            read = self.flow.amounts(part.starts.clip(*span), part.ends.clip(*span))
            amount = factor.covered(self.flow, span, float(read.sum()))
        return self.name.step(span, amount * factor.mean_over(span, self.flow), self.unit)

    def report_split_at(self, instant: int) -> None:
        self.flow.report_split_at(instant)

    def amounts(self, starts: Instants, ends: Instants) -> Floats:
        factor = self.factor
        if not isinstance(factor, MeasuredProperty):
            return self.flow.amounts(starts, ends) * factor.mean().value * self._to_unit
        edges = np.unique(np.concatenate((starts, ends, factor.series.starts, factor.series.ends)))
        in_holes = factor.mean(self.flow).value if self.fills_holes else 0.0
        figures = np.nan_to_num(factor.series.values_at(edges[:-1]), nan=in_holes)
        products = Series(
            edges[:-1], edges[1:], self.flow.amounts(edges[:-1], edges[1:]) * figures, self.unit
        )
        return products.totals(starts, ends) * self._to_unit


def measured(measurement: Measurement) -> MeasuredProperty:
    """The readings of a property, corrected where calibration was late."""
    raw, window = measurement.series, measurement.vintage.span
    late = late_stretches(measurement, window)
    corrected: dict[int, Quantity] = {}

    def reading(position: int) -> Quantity:
        if position not in corrected:
            quantity, whole = measurement.reading(position), raw.span_of(position)
            for stretch in (s for s in late if position in raw.positions(s.span)):
                counted = whole.within(window).seconds
                share = whole.within(stretch.span).seconds / counted if counted else 1.0
                term = stretch.corrected(quantity, quantity if share == 1 else quantity * share)
                quantity = measurement.step(
                    f"{measurement.when(whole)}, corrected", term, raw.unit, LATE_CALIBRATION
                )
            corrected[position] = as_net(measurement, quantity)
        return corrected[position]

    values = raw.values * (measurement.value.net_to_gross or 1.0)
    for stretch in late:
        seconds = raw.ends.clip(*stretch.span) - raw.starts.clip(*stretch.span)
        counted = np.maximum(raw.ends.clip(*window) - raw.starts.clip(*window), 1)
        values = values * (1 + stretch.side * stretch.error.figure() * seconds / counted)
    for position in raw.details.keys() & set(raw.positions(window)) if raw.details else ():
        values[position] = reading(position).value
    return MeasuredProperty(measurement, replace(raw, values=values), reading)


def as_net(measurement: Measurement, quantity: Quantity) -> Quantity:
    ratio = measurement.net_to_gross
    return (
        quantity
        if ratio is None
        else measurement.step("net", quantity * ratio, quantity.unit, "Gross to net")
    )


@dataclass(frozen=True)
class _Placeholder:
    """Stands for any reading of a property, so that one formula can be evaluated over all of them."""

    part: Property

    @cached_property
    def quantity(self) -> Quantity:
        if not isinstance(self.part, MeasuredProperty):
            return self.part.mean()
        first = self.part.series.positions(self.part.named.vintage.span)[0]
        return by_rule("x", "Any reading", float(self.part.series.values[first]), self.part.unit, "")


def derived(equation: Callable[..., Quantity], *parts: Property) -> Property:
    """An equation of properties, taken interval by interval, never of their means."""
    varying = [part for part in parts if isinstance(part, MeasuredProperty)]
    placeholders = [_Placeholder(part) for part in parts]
    pattern = equation(*(placeholder.quantity for placeholder in placeholders))
    if not varying:
        return Property(pattern)
    first = varying[0].named
    edges = reduce(np.union1d, (np.union1d(p.series.starts, p.series.ends) for p in varying))
    edges = np.unique(edges.clip(*first.vintage.span))
    columns = {
        p.quantity: p.part.series.values_at(edges[:-1])
        for p in placeholders
        if isinstance(p.part, MeasuredProperty)
    }
    known = ~np.isnan(list(columns.values())).any(axis=0)
    if not known.any():
        first.vintage.missing(
            f"{first.label} and the values that go with it have no readings for the same time.", first.place
        )
    values = pattern.with_changes({quantity: column[known] for quantity, column in columns.items()})
    series = Series(edges[:-1][known], edges[1:][known], np.asarray(values, dtype=float), pattern.unit)

    def reading(position: int) -> Quantity:
        quantity = equation(*(part.at(int(series.starts[position])) for part in parts))
        quantity.label = f"{quantity.label}, {first.when(series.span_of(position))}"
        return quantity

    named = replace(first, key=f"{first.key}.{pattern.symbol}", symbol=pattern.symbol, label=pattern.label)
    return MeasuredProperty(
        named, series, reading, [leaf for part in varying for leaf in part.measured_parts()]
    )
