"""The values of the project, or of one component, as a methodology asks for them in one vintage."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, NoReturn

from methodologies.engine import quality
from methodologies.engine.calendar import Span
from methodologies.engine.case import Constant, Readings, Records, Setting, Values
from methodologies.engine.checks import Severity
from methodologies.engine.declarations import Parameter, TableDefault
from methodologies.engine.errors import InputError, Place
from methodologies.engine.factors import FactorRow
from methodologies.engine.flows import CombinedFlow, Flow, MeteredFlow, Naming
from methodologies.engine.measurement import Measurement
from methodologies.engine.properties import Property, ScaledFlow, as_net, derived, measured
from methodologies.engine.quantities import Quantity, Source, SourceKind, Term, Units, given, step
from methodologies.engine.samples import SampleRule
from methodologies.engine.series import Series
from methodologies.engine.units import Unit, as_unit
from methodologies.engine.working_conditions import norm_volume_factor

if TYPE_CHECKING:
    from methodologies.engine.vintage import Vintage


class Inputs:
    """Asking for a value that is absent, and has no default, raises `MissingValue`."""

    def __init__(
        self, vintage: "Vintage", values: Values, component: str = "", name: str = "", record: str = ""
    ) -> None:
        self.vintage = vintage
        self.id = component
        self.name = name
        self._values = values
        self._record = record  # such as fuel_history/2
        self._flows: dict[tuple[str, Span], Flow] = {}
        self._properties: dict[str, Property] = {}

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return self._values.answers.parameters

    def place(self, key: str = "") -> Place:
        return Place(self.id, self._record.partition("/")[0] or key)

    def given(self, key: str) -> bool:
        return key in self._values.parsed

    def raw(self, key: str) -> Constant | Readings | None:
        value = self._values.parsed.get(key)
        return value if isinstance(value, Constant | Readings) else None

    def warn(self, code: str, message: str, key: str = "") -> None:
        self.vintage.report(Severity.WARNING, code, message, self.place(key))

    def error(self, code: str, message: str, key: str = "") -> None:
        self.vintage.report(Severity.ERROR, code, message, self.place(key))

    def inform(self, code: str, message: str, key: str = "") -> None:
        self.vintage.report(Severity.INFO, code, message, self.place(key))

    def refuse(self, message: str, key: str = "", code: str = "invalid-value") -> NoReturn:
        raise InputError(message, self.place(key), code=code)

    def missing(self, key: str, why: str = "") -> NoReturn:
        self.vintage.missing(
            f"{self.parameters[key].label} ({key}) is missing. {why or 'Enter it.'}", self.place(key)
        )

    def step(self, symbol: str, label: str, term: Term, unit: Units, cite: str) -> Quantity:
        return step(symbol, label, term, unit, cite, self.id)

    # Settings

    def _setting(self, key: str) -> Any:
        value = self._values.parsed.get(key)
        found = value.value if isinstance(value, Setting) else self._values.answers.get(key)
        return self.missing(key) if found is None else found

    def choice(self, key: str) -> str:
        return str(self._setting(key))

    def yes(self, key: str) -> bool:
        return bool(self._setting(key))

    def day(self, key: str) -> date:
        day: date = self._setting(key)
        return day

    def items(self, key: str) -> tuple[str, ...]:
        """A list of choices or components; empty where none is given."""
        return tuple(self._setting(key)) if self.given(key) else ()

    def figures(self, key: str) -> list[Quantity]:
        """A list of constants."""
        listed = enumerate(self._setting(key), 1)
        return [self._measurement(key, constant, f"/{n}").constant() for n, constant in listed]

    def records(self, key: str) -> list["Inputs"]:
        value = self._values.parsed.get(key)
        if not isinstance(value, Records):
            self.missing(key)
        return [
            Inputs(self.vintage, row, self.id, self.name, f"{key}/{n}") for n, row in enumerate(value.rows, 1)
        ]

    def row(self, key: str) -> FactorRow:
        """The table row that a choice names."""
        return self.vintage.row(self.parameters[key].table, self.choice(key), self.place(key))

    # Quantities

    def measurement(self, key: str) -> Measurement:
        value = self.raw(key)
        if value is None or (isinstance(value, Readings) and not len(value.series) and not value.is_partial):
            self.missing(key, "Enter its readings; 0 is a reading." if value else "")
        return self._measurement(key, value)

    def has_value(self, key: str) -> bool:
        """Whether a value is given and, if it is a series, has a reading in this vintage."""
        value = self._values.parsed.get(key)
        return (
            bool(value.series.positions(self.vintage.span))
            if isinstance(value, Readings)
            else value is not None
        )

    def holds_throughout(self, key: str) -> bool:
        """Whether a yes/no, given once or by readings, is yes for the whole vintage."""
        value = self._values.parsed.get(key)
        if not isinstance(value, Readings):
            return value is not None and self.yes(key)
        series = value.series.cut_to(self.vintage.span)
        return not series.holes(self.vintage.span) and bool(series.values.all())

    def _measurement(self, key: str, value: Constant | Readings, suffix: str = "") -> Measurement:
        parameter = self.parameters[key]
        path = "/".join(part for part in (self.id or "project", self._record, key) if part) + suffix
        return Measurement(
            self.vintage, parameter, self.place(key), value, path, parameter.symbol or key, parameter.label
        )

    def value(self, key: str, weights: Flow | None = None) -> Quantity:
        """A constant, a default, or the vintage's mean of a property."""
        return self.watched(key, self.prop(key).mean(weights))

    def watched(self, key: str, mean: Quantity) -> Quantity:
        """A property's mean, compared on the way with that of the year before."""
        if self.parameters[key].steady and isinstance(self.raw(key), Readings):
            self.vintage.compare_with_earlier(self.parameters[key].label, mean, self.place(key))
        return mean

    def prop(
        self, key: str, *, population: Quantity | None = None, samples: SampleRule | None = None
    ) -> Property:
        if key not in self._properties:
            if self.given(key):
                measurement = self.measurement(key)
                measurement.population, measurement.sample_rule = population, samples
                self._properties[key] = self._property(measurement)
                if self._values.answers.may_be_measured(self.parameters[key]):
                    quality.check_frequency(measurement)
            else:
                self._properties[key] = Property(self._default(key))
        return self._properties[key]

    def _property(self, measurement: Measurement) -> Property:
        if isinstance(measurement.value, Constant):
            return Property(as_net(measurement, measurement.constant()))
        if not measurement.series.positions(self.vintage.span):
            message = (
                f"{measurement.label} ({measurement.parameter.key}) has no reading in {self.vintage.period}."
            )
            self.vintage.missing(f"{message} Enter one.", measurement.place)
        quality.check_readings(measurement, self.vintage.span)
        return measured(measurement)

    def _default(self, key: str) -> Quantity:
        parameter = self.parameters[key]
        default, symbol = parameter.default, parameter.symbol or key
        if isinstance(default, TableDefault):
            row_key = self._values.answers.default_key(default)
            if self.vintage.find_row(default.table, row_key) is None:
                self.missing(key, "The default tables have none for it, so enter it.")
            return self.vintage.factor(
                default.table, row_key, symbol, parameter.label, default.column, self.place(key)
            )
        if not isinstance(default, float):
            self.missing(key)
        source = Source(SourceKind.RULE, "None was given", self.place(key))
        return given(
            symbol, parameter.label, default, parameter.units[0], source, f"{self.id or 'project'}/{key}"
        )

    def flow(self, key: str, *, until: date | None = None, cross_check: bool = False) -> Flow:
        """A flow, up to its last day that counts.

        The holes of one that only cross-checks are not reported.
        """
        window = self.vintage.span_until(until)
        if (key, window) not in self._flows:
            self._flows[key, window] = self._flow(self.measurement(key), window, cross_check)
        return self._flows[key, window]

    def total(self, key: str) -> Quantity:
        return self.flow(key).total

    def _flow(self, measurement: Measurement, window: Span, cross_check: bool) -> Flow:
        value = measurement.value
        if isinstance(value, Constant):  # the parser lets only 0 through
            nothing = Series.of([(self.vintage.span, value.value)], value.unit)
            return MeteredFlow(
                self._measurement(measurement.parameter.key, Readings(nothing, value.provenance)), window
            )
        if value.imported is not None:
            sides = [
                self._metered(
                    measurement.channel(
                        side, readings, f"{measurement.symbol},{side}", f"{measurement.label} ({side})"
                    ),
                    window,
                    cross_check,
                )
                for side, readings in (("export", value), ("import", value.imported))
            ]
            name = self.naming(measurement.symbol, measurement.label, "Export less import")
            return CombinedFlow(name, sides[:1], sides[1:])
        flow = self._metered(measurement, window, cross_check)
        if value.working is None:
            return flow
        states = [
            self._property(measurement.channel(name, state, symbol, f"{measurement.label}: {name}"))
            for name, symbol in (("pressure", "p"), ("temperature", "T"), ("compressibility", "Z"))
            if (state := getattr(value.working, name)) is not None
        ]
        name = self.naming(measurement.symbol, f"{measurement.label} at norm conditions", "Gas law")
        return self.product(name, flow, derived(norm_volume_factor, *states), "Nm3")

    def _metered(self, measurement: Measurement, window: Span, cross_check: bool) -> MeteredFlow:
        flow = MeteredFlow(measurement, window)
        if not cross_check and window.seconds:
            quality.check_readings(measurement, window)
            for boundary in window:
                flow.report_split_at(boundary)
            self.vintage.note_holes(measurement, measurement.series.holes(window), flow.parts)
        return flow

    def naming(self, symbol: str, label: str, cite: str) -> Naming:
        return Naming(symbol, label, cite, self.id, self.vintage.zone)

    def scaled(self, name: Naming, flow: Flow, factor: Property, unit: Unit | str) -> Flow:
        """A flow times a property that describes it, such as its calorific value."""
        return ScaledFlow(name, flow, factor, as_unit(unit), fills_holes=True)

    def product(self, name: Naming, flow: Flow, state: Property, unit: Unit | str) -> Flow:
        """A flow times a state that is measured with it. Flow with no reading of the state is a gap."""
        product = ScaledFlow(name, flow, state, as_unit(unit), fills_holes=False)
        for part in state.measured_parts():
            holes = [hole for hole in part.series.holes(flow.window) if flow.has_any(hole)]
            self.vintage.note_holes(part.named, holes, product.parts)
        return product
