"""A quantity in any of its forms: a constant, a series, a file, or a net figure from two meters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from zoneinfo import ZoneInfo

from methodologies.casefile import shapes
from methodologies.casefile.figures import check_series, parse_figure
from methodologies.casefile.meters import parse_meters
from methodologies.casefile.observations import Observer
from methodologies.casefile.readings import FileReader, parse_readings
from methodologies.engine.case import Constant, Evidence, Provenance, Readings, WorkingConditions
from methodologies.engine.checks import Check
from methodologies.engine.declarations import DATA_SOURCES, Parameter, Role
from methodologies.engine.errors import InputError, MissingValue
from methodologies.engine.factors import Factors
from methodologies.engine.series import Series
from methodologies.engine.units import ONE, Unit

PROVENANCE_KEYS = ("source", "data_source", "evidence", "ref")
FILE_KEYS = (
    "file",
    "column",
    "unit",
    "to",
    "kind",
    "timezone",
    "stamp",
    "date_order",
    "time_column",
    "sheet",
    "where",
    "decimal",
    "capacity",
    "year",
)
_GROSS_KEYS = ("basis", "net_to_gross")

# What may be measured beside a volume of gas.
WORKING_CONDITIONS = {
    parameter.key: parameter
    for parameter in (
        Parameter(
            "pressure",
            "Working pressure",
            role=Role.PROPERTY,
            units=("barg", "bar", "kPa", "kPag", "MPa"),
            positive=True,
            maximum=30.0,
        ),
        Parameter(
            "temperature",
            "Working temperature",
            role=Role.PROPERTY,
            units=("degC", "K", "degF"),
            minimum=200.0,
            maximum=400.0,
        ),
        Parameter(
            "compressibility",
            "Compressibility factor",
            role=Role.PROPERTY,
            required=False,
            minimum=0.5,
            maximum=1.2,
        ),
    )
}
NET_TO_GROSS = Parameter(
    "net_to_gross", "Net over gross calorific value", units=("%",), minimum=0.5, maximum=1.0
)
_SERIES_KEYS = ("meter", "partial", *WORKING_CONDITIONS, *_GROSS_KEYS, *PROVENANCE_KEYS)
_SHA256 = re.compile(r"[0-9a-f]{64}")


@dataclass(frozen=True)
class Context:
    """What parsing a value needs besides the value. With no `read_file`, a value may not name a file."""

    factors: Factors
    zone: ZoneInfo
    component_kinds: Mapping[str, str]  # by id
    read_file: FileReader | None = None


def is_series(raw: Any) -> bool:
    return isinstance(raw, Mapping) and not raw.keys().isdisjoint(("readings", "file", "export", "import"))


def parse_measured(parameter: Parameter, raw: Any, context: Context) -> Constant | Readings:
    if not is_series(raw):
        return _constant(parameter, raw)
    if raw.keys().isdisjoint(("export", "import")):
        return _readings(parameter, raw, context)
    net = shapes.mapping(raw, ("export", "import", *PROVENANCE_KEYS), ("export", "import"))
    if parameter.role is not Role.FLOW:
        raise InputError("Only a flow can be the net of an export and an import meter.")
    sides = []
    for side in ("export", "import"):
        with shapes.at(side):
            shared = {key: net[key] for key in PROVENANCE_KEYS if key in net}
            sides.append(_readings(parameter, shared | shapes.mapping(net[side]), context))
            if sides[-1].working or not sides[-1].series.unit.is_like(sides[0].series.unit):
                raise InputError("Export and import must be the same kind of quantity, as metered.")
    return replace(sides[0], imported=sides[1])


def parse_provenance(raw: Mapping[str, Any]) -> Provenance:
    evidence = []
    with shapes.at("evidence"):
        for each in shapes.listed(raw.get("evidence", [])):
            file = shapes.mapping(each, ("name", "sha256"), ("name", "sha256"))
            if not _SHA256.fullmatch(digest := shapes.text(file["sha256"]).lower()):
                raise InputError("sha256 must be 64 hexadecimal digits.")
            evidence.append(Evidence(shapes.text(file["name"]), digest))
    with shapes.at("data_source"):
        data_source = shapes.one_of(raw["data_source"], DATA_SOURCES) if "data_source" in raw else ""
    with shapes.at("source"):
        return Provenance(
            shapes.text(raw.get("source", "")), data_source, tuple(evidence), shapes.text(raw.get("ref", ""))
        )


def _constant(parameter: Parameter, raw: Any) -> Constant:
    if isinstance(raw, Mapping):
        known = ("value", "unit", *_GROSS_KEYS, *PROVENANCE_KEYS)
        shapes.mapping(raw, (*known, "readings", "file", "column", "kind", "meter"))
        if raw.get("value") is None:
            raise MissingValue("It has no figure. Add `value`, `readings` or `file`.")
        raw = shapes.mapping(raw, known)
    else:
        raw = {"value": raw}
    observer = Observer(parameter, shapes.text(raw.get("unit", "")))
    figure, detail = observer.read(raw["value"])
    unit = observer.unit or ONE
    if parameter.role is Role.FLOW and (figure != 0 or unit.is_rate):
        raise InputError(
            f"A flow needs its dates. Write {{unit: {unit or '...'}, readings: {{2015: {figure:g}}}}}."
        )
    return Constant(figure, unit, parse_provenance(raw), detail, _net_to_gross(raw, unit))


def _readings(parameter: Parameter, raw: Mapping[str, Any], context: Context) -> Readings:
    own_keys = FILE_KEYS if "file" in raw else ("readings", "unit", "kind")
    raw = shapes.mapping(raw, (*own_keys, *_SERIES_KEYS))
    series, checks = (
        _from_file(parameter, raw, context) if "file" in raw else (_written(parameter, raw, context), [])
    )
    series = replace(series, is_event=series.is_event or parameter.is_event)
    if len(series):
        series = replace(series, unit=check_series(parameter, series, context.zone))
    return Readings(
        series,
        parse_provenance(raw),
        meters=parse_meters(raw["meter"]) if "meter" in raw else (),
        is_partial=shapes.yes_or_no(raw.get("partial", False)),
        net_to_gross=_net_to_gross(raw, series.unit),
        working=_working_conditions(parameter, raw, series, context),
        checks=tuple(check for check in checks if check.code != "gap"),  # the calculation judges holes itself
    )


def _from_file(parameter: Parameter, raw: Mapping[str, Any], context: Context) -> tuple[Series, list[Check]]:
    if context.read_file is None:
        raise InputError(
            "A case that is sent over the network cannot name a file. Write its readings out, or upload them."
        )
    return context.read_file({key: raw[key] for key in FILE_KEYS if key in raw}, parameter, context.zone)


def _written(parameter: Parameter, raw: Mapping[str, Any], context: Context) -> Series:
    with shapes.at("kind"):
        kind = shapes.one_of(raw.get("kind", "amount"), ("amount", "event", "rate", "state"))
    readings = raw.get("readings", {})
    if not isinstance(readings, Series):
        readings = parse_readings(parameter, readings, shapes.text(raw.get("unit", "")), context.zone)
    return replace(readings, is_event=readings.is_event or kind == "event")


def _net_to_gross(raw: Mapping[str, Any], unit: Unit) -> float | None:
    with shapes.at("basis"):
        is_gross = unit.gross or shapes.one_of(raw.get("basis", "net"), ("net", "gross")) == "gross"
    if not is_gross:
        if "net_to_gross" in raw:
            raise InputError("net_to_gross applies only to a gross figure. Add `basis: gross`, or remove it.")
        return None
    if ("energy", 1) not in unit.dimension:
        raise InputError("Only energy, or a calorific value, can be on a gross basis.")
    if "net_to_gross" not in raw:
        raise InputError(
            "This figure is gross, and the methodology needs it net. Give the net figure, or net_to_gross."
        )
    with shapes.at("net_to_gross"):
        ratio, ratio_unit = parse_figure(NET_TO_GROSS, raw["net_to_gross"])
    return ratio_unit.convert(ratio, ONE)


def _working_conditions(
    parameter: Parameter, raw: Mapping[str, Any], series: Series, context: Context
) -> WorkingConditions | None:
    if raw.keys().isdisjoint(WORKING_CONDITIONS):
        return None
    if parameter.role is not Role.FLOW or (len(series) and series.unit.gas_basis != "plain"):
        raise InputError(
            "Working pressure and temperature apply only to gas metered in m3 or ft3, not at norm conditions."
        )
    shapes.mapping(raw, required=("pressure", "temperature"))
    states = {}
    for key in WORKING_CONDITIONS.keys() & raw.keys():
        with shapes.at(key):
            states[key] = parse_measured(WORKING_CONDITIONS[key], raw[key], context)
    return WorkingConditions(**states)
