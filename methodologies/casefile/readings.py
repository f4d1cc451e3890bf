"""Readings written in a case file, to and from a `Series`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo

from methodologies.casefile import shapes
from methodologies.casefile.figures import is_yearly
from methodologies.casefile.observations import Observer, observation_document
from methodologies.engine.calendar import DAY_SECONDS, HOUR_SECONDS, interval_key, parse_interval
from methodologies.engine.checks import Check
from methodologies.engine.declarations import Parameter, Role
from methodologies.engine.errors import InputError
from methodologies.engine.series import Series
from methodologies.engine.units import parse_unit

# Given the `file` key and its options, the parameter that they feed and the project's time zone.
FileReader = Callable[[Mapping[str, Any], Parameter, ZoneInfo], tuple[Series, list[Check]]]


def parse_readings(parameter: Parameter, raw: Any, unit_text: str | None, zone: ZoneInfo) -> Series:
    """A mapping from interval to observation or, where events share a time, a list of such mappings."""
    observer = Observer(parameter, unit_text)
    rows = []
    for part in raw if isinstance(raw, list) else [raw]:
        if not isinstance(part, Mapping):
            raise InputError(
                f"{shapes.described(part)} stands where readings belong. Write {{2015-01: 410000}}."
            )
        for key, observation in part.items():
            span = parse_interval(str(key), zone)
            if observation is not None:
                with shapes.at(f"reading {key}"):
                    rows.append((span, *observer.read(observation)))
    rows.sort(key=lambda row: row[0])
    unit = observer.unit or parse_unit(unit_text or next(iter(parameter.units), ""))
    series = Series.of([(span, figure) for span, figure, _ in rows], unit)
    series = replace(series, details={i: detail for i, (_, _, detail) in enumerate(rows) if detail})
    if parameter.role is not Role.FLOW:
        return series
    if is_yearly(unit_text or "") and (abs((series.ends - series.starts) / DAY_SECONDS - 365.5) > 0.6).any():
        raise InputError(
            f"{unit_text} suits only readings of a whole year. Give the amount in each interval."
        )
    return _as_amounts(series) if unit.is_rate else series


def _as_amounts(rates: Series) -> Series:
    hours = (rates.ends - rates.starts) / HOUR_SECONDS
    if not hours.all():
        raise InputError("A rate needs an interval to hold for, not a moment. Write from/to.")
    factors = hours * rates.unit.factor_to_amount()
    details = {
        i: replace(detail, sample=tuple(float(member * factors[i]) for member in detail.sample))
        for i, detail in rates.details.items()
    }
    return replace(rates, values=rates.values * factors, unit=rates.unit.amount_unit(), details=details)


def readings_document(
    series: Series, zone: ZoneInfo, *, yes_no: bool = False
) -> dict[str, Any] | list[dict[str, Any]]:
    """The `readings` of a series as a case file holds them, in the series' unit."""
    pairs = [
        (
            interval_key(series.span_of(i), zone),
            bool(figure) if yes_no else observation_document(figure, series.details.get(i)),
        )
        for i, figure in enumerate(series.values.tolist())
    ]
    readings = dict(pairs)
    return readings if len(readings) == len(pairs) else [{key: value} for key, value in pairs]
