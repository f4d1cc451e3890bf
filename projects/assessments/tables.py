"""An assessment's figures as tables and charts, for pages and documents alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from methodologies.design.baseline.appraisal import Appraisal
from methodologies.design.baseline.assessment import Assessment
from methodologies.design.baseline.procedures import Stage
from methodologies.engine.answers import Answers
from methodologies.engine.calendar import whole_year
from methodologies.engine.declarations import Form, Parameter
from methodologies.engine.results import FIGURES, PeriodResult
from methodologies.presentation.charts import FIGURE_COLOURS, BarChart, Bars, Swing, Tornado
from methodologies.presentation.numbers import format_number
from projects.descriptions import describe_source, describe_value

Rows = list[list[str]]


@dataclass(frozen=True)
class Table:
    """The first `text_columns` hold words, and the rest figures."""

    title: str
    head: list[str]
    rows: Rows
    text_columns: int = 1


def appraisal_tables(appraisal: Appraisal) -> dict[str, Table]:
    currency, ranked, variation = (
        appraisal.currency,
        appraisal.ranked,
        f"{appraisal.variation.figure('%'):g} %",
    )
    spending = [each for each in ranked if each.items]
    tables = {
        "ranking": Table(
            f"Net present values at {appraisal.rate.figure('%'):g} %, without credits",
            ["Alternative", f"NPV, {currency}"],
            [[each.alternative.label, format_number(each.npv.value, 0)] for each in ranked],
        ),
        "returns": Table(
            f"The project over “{appraisal.best_other.alternative.label}”",
            ["Credits", "Internal rate of return", f"Gain in NPV, {currency}"],
            [
                [name.capitalize(), str(r.irr), format_number(r.npv.value, 0)]
                for name, r in appraisal.returns.items()
            ],
            text_columns=2,
        ),
        "sensitivity": Table(
            f"Sensitivity of the lead, in {currency}",
            ["Input", "First place", "Share", f"At −{variation}", f"At +{variation}", "Break-even"],
            [
                [
                    each.label,
                    "Holds" if len(appraisal.leaders_in(each.outcomes)) == 1 else "Changes",
                    f"{each.share.value:.0f} %",
                    *(format_number(outcome.lead.value, 0) for outcome in each.outcomes),
                    "None"
                    if each.break_even is None
                    else f"{each.break_even * 100:+,.1f} %".replace("-", "−"),
                ]
                for each in appraisal.sensitivities
            ],
            text_columns=2,
        ),
        "flows": Table(
            f"Net cash flows, in {currency}",
            ["Year", *(each.alternative.label for each in spending)],
            [
                [str(year), *(format_number(flow.value, 0) for flow in flows)]
                for year, flows in enumerate(zip(*(each.flows for each in spending), strict=True))
            ],
        ),
    }
    return {name: table for name, table in tables.items() if table.rows}


def tornado(appraisal: Appraisal) -> Tornado:
    leader, rival = appraisal.best_other.alternative.label, appraisal.rival.alternative.label
    variation = f"{appraisal.variation.figure('%'):g} %"
    return Tornado(
        f"The lead in net present value of “{leader}” over “{rival}”",
        round(appraisal.lead.value),
        [
            Swing(each.label, *(round(outcome.lead.value) for outcome in each.outcomes))
            for each in appraisal.sensitivities
        ],
        appraisal.currency,
        names=(f"Lowered by {variation}", f"Raised by {variation}"),
        threshold=0,
        threshold_name="Break-even",
    )


def answer_tables(assessment: Assessment) -> list[Table]:
    """Each stage's answers, with their sources. The many of the investment analysis go by alternative."""
    groups: dict[str, list[Parameter]] = {}
    for stage, parameters in assessment.parameters.items():
        for each in parameters:
            is_apart = stage is Stage.INVESTMENT and each.section
            groups.setdefault(f"{stage.label}: {each.section}" if is_apart else stage.label, []).append(each)
    answers = assessment.entries.answers
    tables = [
        Table(title, ["Question", "Answer", "Source"], _answer_rows(parameters, answers, title), 3)
        for title, parameters in groups.items()
    ]
    return [table for table in tables if table.rows]


def _answer_rows(parameters: Iterable[Parameter], answers: Answers, title: str, prefix: str = "") -> Rows:
    rows, asked = [], answers.asked()
    for parameter in (each for each in parameters if each in asked):
        raw = answers.values.get(parameter.key)
        label = (
            f"{parameter.section}: {parameter.label}"
            if parameter.section not in title
            else prefix + parameter.label
        )
        if parameter.form is Form.RECORDS:
            columns = {column.key: column for column in parameter.columns}
            for number, record in enumerate(_records(raw), 1):
                rows += _answer_rows(
                    parameter.columns, answers.below(columns, record), title, f"No. {number}: "
                )
        elif answers.is_given(parameter.key):
            rows.append([label, describe_value(parameter, raw, answers), describe_source(raw)])
        elif parameter.default_note:
            rows.append([label, parameter.default_note, "Default"])
    return rows


def _records(raw: Any) -> list[Mapping[str, Any]]:
    value = raw["value"] if isinstance(raw, Mapping) else raw
    return value if isinstance(value, list) else [value] if value else []


def estimate_table(result: PeriodResult) -> Table:
    def figures(of: Mapping[str, float]) -> list[str]:
        return [format_number(of[name], 0) for name in FIGURES]

    rows = [
        [
            f"{each.year} ({each.period.days} days)" if each.period.days < 365 else str(each.year),
            *figures(each.figures),
        ]
        for each in result.vintages
    ]
    years = sum(each.period.days / whole_year(each.year).days for each in result.vintages)
    rows += [
        ["Total", *figures(result.figures)],
        ["Yearly mean", *figures({n: f / years for n, f in result.figures.items()})],
    ]
    return Table("Estimate for each year, in t CO₂e", ["Year", *FIGURES.values()], rows)


def estimate_chart(result: PeriodResult) -> BarChart:
    bars = Bars(FIGURES["ER"], [each.figures["ER"] for each in result.vintages], FIGURE_COLOURS["ER"])
    return BarChart("Estimated reductions", [str(each.year) for each in result.vintages], [bars], "tCO2e")
