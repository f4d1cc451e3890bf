"""A design as tables of text, for its frozen page and its document."""

from methodologies.casefile.measured import is_series
from methodologies.design.estimate import expected_parameters
from methodologies.engine.answers import Answers
from methodologies.engine.declarations import Parameter
from methodologies.presentation.numbers import format_chemistry, format_number, format_unit
from monitoring.validation.models import DesignSnapshot
from monitoring.validation.snapshots import estimates_of
from projects.assessments import description as narrative
from projects.assessments.dossier import Dossier, Kind
from projects.assessments.tables import Table
from projects.descriptions import describe_source, describe_value
from projects.overview import value_rows

WHOLE_PROJECT = "The project as a whole"


def description(dossier: Dossier) -> dict[Parameter, str]:
    values, answers = dossier.values(Kind.DESCRIPTION), dossier.design.answers
    return {p: describe_value(p, values[p.key], answers) for p in narrative.PARAMETERS if p.key in values}


def applicability(dossier: Dossier) -> Table:
    rows = [
        [
            f"{question.text} ({question.cite})",
            {True: "Yes", False: "No"}.get(reply.get("answer", ""), "Unanswered"),
            reply.get("source", ""),
        ]
        for question, reply in dossier.design.replies()
    ]
    return Table("Applicability", ["Condition", "Answer", "Evidence"], rows, 3)


def boundary(dossier: Dossier) -> Table:
    rows = [
        [
            each.scenario.capitalize(),
            each.source,
            format_chemistry(", ".join(each.included)),
            format_chemistry(each.note),
        ]
        for each in dossier.design.methodology.boundary
    ]
    return Table("Sources and gases within the boundary", ["Scenario", "Source", "Gases", "Note"], rows, 4)


def fixed_values(dossier: Dossier) -> list[Table]:
    design, tables = dossier.design, []
    for component in (None, *(each for each in design.components if not design.kind_of(each).is_monitored)):
        rows = [
            [
                format_chemistry(row.parameter.label),
                row.text,
                ": ".join(filter(None, ("Default", row.source))) if row.origin == "default" else row.source,
            ]
            for row in value_rows(design, component)
            if row.origin != "monitored"
        ]
        title = f"{design.kind_of(component).label}: {component}" if component else WHOLE_PROJECT
        tables.append(Table(title, ["Value fixed ex ante", "Value", "Source"], rows, 3))
    return [table for table in tables if table.rows]


def monitoring_plan(dossier: Dossier) -> list[Table]:
    return [
        Table(
            f"Monitored: {dossier.component_names.get(key, WHOLE_PROJECT.lower())}",
            ["Parameter", "Unit", "Measured", "Expected", "Method and rule"],
            [
                _monitored(dossier, key, answers, *pair)
                for pair in zip(answers.monitored(), expected_parameters(answers), strict=True)
            ],
            5,
        )
        for key, answers in dossier.owners.items()
    ]


def _monitored(
    dossier: Dossier, key: str, answers: Answers, parameter: Parameter, expected: Parameter
) -> list[str]:
    raw = answers.values.get(parameter.key)
    unit = (raw.get("unit") if raw and is_series(raw) else "") or next(iter(parameter.units), "")
    figure = describe_value(expected, dossier.values(Kind.ESTIMATE, key).get(parameter.key), answers)
    notes = (describe_source(raw), parameter.help, parameter.cite)
    return [
        format_chemistry(f"{parameter.label} ({parameter.key})"),
        format_unit(unit),
        str(parameter.frequency or "each period").capitalize(),
        f"{figure} a year" if figure and expected.many else figure,
        format_chemistry(" ".join(f"{note.rstrip('.')}." for note in notes if note)),
    ]


def registered_estimate(snapshot: DesignSnapshot) -> Table | None:
    rows = [
        [str(days.start.year), format_number(figure, 0)] for days, figure in estimates_of(snapshot).items()
    ]
    return Table("Registered estimate, in t CO₂e", ["Year", "Emission reductions"], rows) if rows else None
