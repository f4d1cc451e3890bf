"""One vintage of a case: what a methodology reads from, and reports to, while it calculates."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NoReturn

from methodologies.engine import choices
from methodologies.engine.calendar import ONE_DAY, Period, Span, midnight, whole_year
from methodologies.engine.case import Case
from methodologies.engine.checks import Check, Severity
from methodologies.engine.errors import MissingValue, Place
from methodologies.engine.factors import Column, FactorRow
from methodologies.engine.inputs import Inputs
from methodologies.engine.measurement import Measurement
from methodologies.engine.quantities import Quantity, Source, SourceKind, Term, by_rule, given, literal, step

# A yearly mean that moves by more than this is queried (our convention).
STEADY_WITHIN = 0.10
_LIMITS = {"value": "", "lower": " (lower 95 % limit)", "upper": " (upper 95 % limit)"}


@dataclass(frozen=True)
class Holes:
    """`parts` are the amounts that would be larger if the holes were filled."""

    measurement: Measurement
    spans: list[Span]
    parts: Mapping[Span, Quantity]


class Vintage:
    """`sides` settles each choice between a lower (-1) and an upper (+1) figure for this evaluation."""

    def __init__(
        self, case: Case, period: Period, earlier: Mapping[str, float], sides: Mapping[str, int]
    ) -> None:
        self.case = case
        self.period = period
        self.year = period.start.year
        self.zone = case.zone
        self.span = period.span(case.zone)
        self.project = Inputs(self, case.values)
        self.checks: dict[Check, None] = {}
        self.holes: dict[str, Holes] = {}
        self.sides_asked: dict[str, int] = {}
        self.margins: list[Quantity] = []
        self.factor_keys: set[tuple[str, str]] = set()
        self.indicators: dict[str, float] = {}
        self._earlier = earlier
        self._sides = sides
        self._components = {c.id: Inputs(self, c.values, c.id, c.name or c.id) for c in case.components}

    def components(self, kind: str) -> list[Inputs]:
        return [self._components[c.id] for c in self.case.components if c.kind.key == kind]

    def required_components(self, kind: str, why: str = "") -> list[Inputs]:
        label = self.case.methodology.kind_by_key[kind].label.lower()
        return self.components(kind) or self.missing(
            f"The project has no {label} ({kind}). {why or 'Add one.'}", Place()
        )

    def component(self, component_id: str) -> Inputs:
        return self._components[component_id]

    # Time

    @cached_property
    def months(self) -> list[Span]:
        return [month.span(self.zone) for month in self.period.by_month()]

    @property
    def is_first(self) -> bool:
        """Whether it opens the crediting period."""
        return self.period.start == self.case.crediting_period.start

    @property
    def is_whole_year(self) -> bool:
        return self.period == whole_year(self.year)

    def span_until(self, last_day: date | None) -> Span:
        if last_day is None or last_day >= self.period.end:
            return self.span
        return Span(self.span.start, max(self.span.start, midnight(last_day + ONE_DAY, self.zone)))

    @cached_property
    def fraction(self) -> Quantity:
        """The year fraction."""
        return self.fraction_until(self.period.end)

    def fraction_until(self, last_day: date) -> Quantity:
        days = max(0, Period(self.period.start, min(last_day, self.period.end)).days)
        counted = by_rule("d", "Days that count", days, "d", "The calendar")
        in_year = by_rule("d_y", "Days in the year", whole_year(self.year).days, "d", "The calendar")
        return step("f_y", "Year fraction", counted / in_year, "", "Days counted over days in the year")

    # Checks

    def report(
        self, severity: Severity, code: str, message: str, place: Place | None = None, about: str = ""
    ) -> None:
        owner = self._components[place.component].name if place and place.component else ""
        if subject := ", ".join(part for part in (owner, about) if part):
            message = f"{subject}: {message}"
        self.checks[Check(code, severity, message, place, self.year)] = None

    def missing(self, message: str, place: Place | None) -> NoReturn:
        raise MissingValue(message, place)

    def note_holes(self, measurement: Measurement, spans: list[Span], parts: Mapping[Span, Quantity]) -> None:
        """How grave a hole is can be judged only once the reductions are known."""
        if spans:
            self.holes.setdefault(measurement.key, Holes(measurement, spans, parts))

    def is_surely_zero(self, amount: Term) -> bool:
        """Whether an amount needs no factor: it is zero, and no hole can be the reason."""
        return amount.value == 0 and not self.holes

    def compare_with_earlier(self, label: str, figure: Term, place: Place) -> None:
        key = f"{place.component}/{place.key}/{label}/{'.'.join(sorted(dict(figure.unit.dimension)))}"
        self.indicators[key] = figure.value * figure.unit.scale
        before = self._earlier.get(key)
        if before is not None and abs(self.indicators[key] - before) > (STEADY_WITHIN + 1e-12) * abs(before):
            was = literal(before / figure.unit.scale, figure.unit)
            message = (
                f"{label} is {figure}, against {was} in the vintage before. Explain the change, or measure "
                "again."
            )
            self.report(Severity.WARNING, "unlike-earlier-years", message, place)

    def decide(self, label: str, figure: Term, limit: Term, component: str = "") -> bool:
        """Whether `figure` exceeds `limit`, where the equations depend on that. `label` names their difference."""
        self.margins.append(choices.margin(label, figure, limit, component))
        return figure.exceeds(limit)

    def side_that_credits_less(self, doubt: str) -> int:
        """-1 or +1. The vintage is calculated with each, and the lower reductions stand."""
        return self.sides_asked.setdefault(doubt, self._sides.get(doubt, -1))

    # Default tables

    def find_row(self, table: str, key: str) -> FactorRow | None:
        """The row that is valid on the vintage's first day."""
        self.factor_keys.add((table, key))
        return self.case.factors.find(table, key, self.period.start)

    def row(self, table: str, key: str, place: Place | None = None) -> FactorRow:
        message = f"The default table {table} has no row {key} that is valid on {self.period.start}."
        return self.find_row(table, key) or self.missing(f"{message} Ask an administrator to add one.", place)

    def factor(
        self,
        table: str,
        key: str,
        symbol: str,
        label: str,
        column: Column = "value",
        place: Place | None = None,
    ) -> Quantity:
        row = self.row(table, key, place)
        figure = getattr(row, column)
        if figure is None:
            self.missing(
                f"The default table {table} has no {column} limit for {row.name}. Enter your own value.",
                place,
            )
        label = f"{label}: {row.name}{_LIMITS[column]}"
        if not row.confirmed:
            message = (
                f"{label}. This default, {figure:g} {row.unit}, has not been checked against its publication."
            )
            self.report(Severity.WARNING, "unconfirmed-factor", f"{message} An administrator can confirm it.")
        if not row.is_valid_on(self.period.end):
            message = f"{label}. This default ends on {row.valid_to}, but is used for all of {self.period}."
            self.report(
                Severity.WARNING, "factor-changed", f"{message} End the period on that day to avoid this."
            )
        source = Source(SourceKind.DEFAULT, row.source, refs=(row.ref,))
        return given(symbol, label, figure, row.unit, source, f"default/{row.ref}/{column}")

    def gwp(self, gas: str) -> Quantity:
        name = self.project.choice("gwp_set")
        return self.factor(
            "gwp",
            f"{name}/{gas}",
            f"GWP_{gas.upper()}",
            "Global warming potential",
            place=self.project.place("gwp_set"),
        )
