"""A table for each monitored parameter, with its readings in a period."""

import math
from collections.abc import Iterator

import numpy as np

from methodologies.engine.calendar import Period, describe_span
from methodologies.engine.case import Case, Readings
from methodologies.engine.declarations import Form, Parameter, Role
from methodologies.engine.measurement import MOST_READINGS_SHOWN
from methodologies.engine.series import Series
from methodologies.presentation.numbers import format_chemistry, format_number, format_quantity, format_unit
from monitoring.reports.documents import Block, Column, Facts, Symbol, Table, Text
from monitoring.reports.values import Owner, channels_of, owners_of
from projects.descriptions import describe_source, describe_value

_INTERVAL = "Interval"
_MOST_LISTED = 3


def monitored_values(case: Case, days: Period) -> Iterator[Block]:
    for owner in owners_of(case):
        answers = owner.values.answers
        for parameter in answers.monitored():
            if (raw := answers.values.get(parameter.key)) is None:
                continue
            channels = channels_of(owner.values.parsed[parameter.key])
            if not channels:
                yield _about(owner, parameter, "", [("Value", describe_value(parameter, raw, answers))])
            for channel, readings in channels.items():
                is_flow = parameter.role is Role.FLOW and channel in ("", "export", "import")
                facts, unit = _series_facts(case, days, readings, is_flow), format_unit(readings.series.unit)
                title, cells = _figures(case, days, parameter, readings.series, is_flow)
                if len(cells) > _MOST_LISTED:
                    yield from (_about(owner, parameter, channel, facts), _side_by_side(title, unit, cells))
                else:
                    listed = "\n".join(f"{when}: {figure}" for when, figure in cells)
                    label = f"{'Values' if title == _INTERVAL else title}{f' ({unit})' if unit else ''}"
                    yield _about(owner, parameter, channel, [*facts, (label, listed)])


def _about(owner: Owner, parameter: Parameter, channel: str, facts: list[tuple[str, Text]]) -> Facts:
    name = f"{format_chemistry(parameter.label)}{f' ({channel})' if channel else ''}"
    name += f" · {owner.name}" if owner.id else ""
    asked = [f"To be measured {parameter.frequency}" if parameter.frequency else "", parameter.cite]
    return Facts(
        [
            ("Required", "; ".join(filter(None, asked))),
            ("Source and evidence", describe_source(owner.values.answers.values[parameter.key])),
            *facts,
        ],
        [Symbol(parameter.symbol), ": ", name] if parameter.symbol else name,
    )


def _series_facts(case: Case, days: Period, readings: Readings, is_flow: bool) -> list[tuple[str, Text]]:
    series = readings.series
    positions = series.positions(days.span(case.zone))
    origins = dict.fromkeys(origin.label for origin in series.origins_in(positions))
    totals = (
        f"{part.start.year}: {format_quantity(series.total(part.span(case.zone)), series.unit)}"
        if series.positions(part.span(case.zone))
        else f"{part.start.year}: no reading"
        for part in days.by_year()
    )
    ratio = readings.net_to_gross
    return [
        ("Readings", "\n".join([f"{len(positions):,} in this period", *origins])),
        ("Basis", "" if ratio is None else f"Gross; the net figure is {format_number(ratio * 100)} % of it"),
        ("Meter", ", ".join(meter.serial or "See C.2" for meter in readings.meters)),
        ("Total, before corrections", "\n".join(totals) if is_flow else ""),
    ]


def _figures(
    case: Case, days: Period, parameter: Parameter, series: Series, is_flow: bool
) -> tuple[str, list[tuple[str, str]]]:
    """Every reading where they are few, else a figure for each month; and a title that says which."""
    positions = series.positions(days.span(case.zone))
    if len(positions) <= MOST_READINGS_SHOWN:
        return _INTERVAL, [
            (describe_span(series.span_of(i), case.zone), describe_reading(parameter, series, i))
            for i in positions
        ]
    months = [(f"{month.start:%Y-%m}", _monthly(case, series, month, is_flow)) for month in days.by_month()]
    return "Total of month" if is_flow else "Plain mean of month", months


def _side_by_side(title: str, unit: str, cells: list[tuple[str, str]]) -> Table:
    """Read down the first pair of columns, then down the next."""
    is_wide = any(len(when) + len(figure) > 26 for when, figure in cells)
    down = math.ceil(len(cells) / (2 if is_wide else 3))
    across = math.ceil(len(cells) / down)
    cells = cells + [("", "")] * (down * across - len(cells))
    columns = [Column(title, 1.3), Column(unit or "Value", is_numeric=True)]
    return Table(
        columns * across, [[text for cell in cells[row::down] for text in cell] for row in range(down)]
    )


def _monthly(case: Case, series: Series, month: Period, is_flow: bool) -> str:
    span = month.span(case.zone)
    if not (found := series.positions(span)):
        return "no reading"
    figure = series.total(span) if is_flow else float(np.mean(series.values[found.start : found.stop]))
    return format_number(figure, digits=7)


def describe_reading(parameter: Parameter, series: Series, position: int) -> str:
    value, detail = float(series.values[position]), series.details.get(position)
    if parameter.form is Form.YES_NO:
        return "Yes" if value else "No"
    if detail is None:
        return format_number(value, digits=9)
    if detail.estimate:
        return f"{format_number(value, digits=9)} (estimate)"
    how = f"mean of {len(detail.sample)}" if detail.sample else f"{len(detail.loads)} loads"
    return f"{format_number(value)} ({how})"
