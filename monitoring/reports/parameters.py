"""A case's design and data as tables, made from the methodology's declarations."""

from collections.abc import Iterator

import numpy as np

from methodologies.engine.calendar import Period, describe_span
from methodologies.engine.case import Case, Readings
from methodologies.engine.declarations import Form, Parameter, Role
from methodologies.engine.measurement import MOST_READINGS_SHOWN
from methodologies.engine.quantities import SourceKind
from methodologies.engine.results import Result
from methodologies.engine.series import Series
from methodologies.presentation.equations import format_value
from methodologies.presentation.numbers import format_chemistry, format_number, format_quantity, format_unit
from monitoring.reports.documents import Block, Column, Facts, Heading, Paragraph, Symbol, Table, Text
from monitoring.reports.values import Owner, channels_of, owners_of
from projects.descriptions import describe_source, describe_value

_VALUE_COLUMNS = (Column("Parameter", 36), Column("Symbol", 14), Column("Value", 23), Column("Source", 27))
_SIDE_BY_SIDE = 3


def applicability(case: Case) -> list[Block]:
    rows = []
    for question in case.values.answers.questions(case.methodology):
        reply = case.applicability.get(question.key)
        answer = "Unanswered" if reply is None else "Yes" if reply.answer else "No"
        basis = [reply.provenance.source, *(file.name for file in reply.provenance.evidence)] if reply else []
        rows.append(
            [f"{format_chemistry(question.text)} ({question.cite})", answer, " · ".join(filter(None, basis))]
        )
    columns = (Column("Condition of applicability", 60), Column("Answer", 14), Column("Basis", 26))
    return [Table(columns, rows)] if rows else []


def fixed_values(case: Case) -> list[Block]:
    """A table for the project and for each component, of what was given or chosen and is not monitored."""
    blocks: list[Block] = []
    for owner in owners_of(case):
        answers = owner.values.answers
        monitored, rows = answers.monitored(), []
        for parameter in answers.asked():
            raw = answers.values.get(parameter.key)
            source = describe_source(raw)
            if raw is None and parameter.form in (Form.CHOICE, Form.YES_NO):
                raw, source = answers.get(parameter.key), "Not stated; follows by default"
            if raw is not None and parameter not in monitored:
                value = _fixed_value(case, owner, parameter, raw)
                rows.append([format_chemistry(parameter.label), _symbol(parameter), value, source])
        if rows:
            blocks += [Heading(owner.name, 3), Table(_VALUE_COLUMNS, rows)]
    return blocks


def _fixed_value(case: Case, owner: Owner, parameter: Parameter, raw: object) -> str:
    value = owner.values.parsed.get(parameter.key)
    if not isinstance(value, Readings):
        return describe_value(parameter, raw, owner.values.answers)
    series = value.series
    if len(series) > MOST_READINGS_SHOWN:
        return f"{len(series):,} readings"
    return "\n".join(
        f"{describe_span(series.span_of(i), case.zone)}: {_reading(parameter, series, i)} {format_unit(series.unit)}"
        for i in range(len(series))
    )


def default_values(result: Result) -> list[Block]:
    rows = {
        step.id: [
            format_chemistry(step.label),
            Symbol(step.symbol),
            f"{format_value(step)} {format_unit(step.unit)}",
            step.source.text,
        ]
        for period in result.periods
        for step in period.derivation.values()
        if step.source and step.source.kind is SourceKind.DEFAULT
    }
    return [Table(_VALUE_COLUMNS, list(rows.values())) if rows else Paragraph("No default was used.", "note")]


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
                yield _about(owner, parameter, channel, _series_facts(case, days, readings, is_flow))
                yield from _readings_table(case, days, parameter, readings.series, is_flow)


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


def _readings_table(
    case: Case, days: Period, parameter: Parameter, series: Series, is_flow: bool
) -> list[Block]:
    """Every reading where they are few; else a figure for each month."""
    positions = series.positions(days.span(case.zone))
    if len(positions) <= MOST_READINGS_SHOWN:
        title = "Interval"
        cells = [
            (describe_span(series.span_of(i), case.zone), _reading(parameter, series, i)) for i in positions
        ]
    else:
        title = "Total of month" if is_flow else "Mean of month"
        cells = [
            (f"{month.start:%Y-%m}", _monthly(case, series, month, is_flow)) for month in days.by_month()
        ]
    if not cells:
        return []
    is_wide = any(len(when) + len(figure) > 26 for when, figure in cells)
    across = min(len(cells), _SIDE_BY_SIDE - is_wide)
    down = -(-len(cells) // across)
    across = -(-len(cells) // down)
    cells += [("", "")] * (down * across - len(cells))
    columns = [Column(title, 1.2), Column(format_unit(series.unit) or "Value", is_numeric=True)]
    return [
        Table(columns * across, [[text for cell in cells[row::down] for text in cell] for row in range(down)])
    ]


def _monthly(case: Case, series: Series, month: Period, is_flow: bool) -> str:
    span = month.span(case.zone)
    if not (found := series.positions(span)):
        return "no reading"
    figure = series.total(span) if is_flow else float(np.mean(series.values[found.start : found.stop]))
    return format_number(figure, digits=7)


def _reading(parameter: Parameter, series: Series, position: int) -> str:
    value, detail = float(series.values[position]), series.details.get(position)
    if parameter.form is Form.YES_NO:
        return "Yes" if value else "No"
    if detail is None:
        return format_number(value, digits=9)
    if detail.estimate:
        return f"{format_number(value, digits=9)} (estimate)"
    how = f"mean of {len(detail.sample)}" if detail.sample else f"{len(detail.loads)} loads"
    return f"{format_number(value)} ({how})"


def _symbol(parameter: Parameter) -> Text:
    return Symbol(parameter.symbol) if parameter.symbol else ""
