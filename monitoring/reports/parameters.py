"""A case's design and its defaults as tables, made from the methodology's declarations."""

from methodologies.engine.calendar import describe_span
from methodologies.engine.case import Case, Readings
from methodologies.engine.declarations import Form, Parameter
from methodologies.engine.measurement import MOST_READINGS_SHOWN
from methodologies.engine.quantities import SourceKind
from methodologies.engine.results import Result
from methodologies.presentation.equations import format_value
from methodologies.presentation.numbers import format_chemistry, format_unit
from monitoring.reports.documents import Block, Column, Heading, Paragraph, Symbol, Table, Text
from monitoring.reports.monitored import describe_reading
from monitoring.reports.values import Owner, owners_of
from projects.descriptions import describe_source, describe_value

_VALUE_COLUMNS = (Column("Parameter", 36), Column("Symbol", 14), Column("Value", 23), Column("Source", 27))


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
                raw = answers.get(parameter.key)
                source = "Default" if raw == parameter.default else "Follows from the values given"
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
    lines = (
        f"{describe_span(series.span_of(i), case.zone)}: {describe_reading(parameter, series, i)}"
        for i in range(len(series))
    )
    return "\n".join(f"{line} {format_unit(series.unit)}" for line in lines)


def default_values(result: Result) -> list[Block]:
    rows: dict[str, list[Text]] = {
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


def _symbol(parameter: Parameter) -> Text:
    return Symbol(parameter.symbol) if parameter.symbol else ""
