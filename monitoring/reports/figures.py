"""A result in a document: its table and chart, and the equations behind each figure."""

from collections.abc import Iterator, Mapping

from methodologies.engine.derivation import Derivation, Step
from methodologies.engine.quantities import SourceKind
from methodologies.engine.results import FIGURES, PeriodResult, Result, VintageResult
from methodologies.presentation.charts import FIGURE_COLOURS, BarChart, Bars
from methodologies.presentation.equations import format_value, lay_out
from methodologies.presentation.numbers import format_chemistry, format_number, format_unit
from monitoring.reports.documents import Block, Column, Figure, Heading, Symbol, Table, Text, equation_of

TONNES = format_unit("tCO2e")
_STEP_COLUMNS = (
    Column("Step", 42),
    Column("Symbol", 15),
    Column("Value", 13, is_numeric=True),
    Column("Unit", 11),
    Column("Reference", 21),
)


def vintages_of(result: Result) -> list[VintageResult]:
    return [vintage for period in result.periods for vintage in period.vintages]


def summary_table(result: Result) -> Table:
    vintages = vintages_of(result)
    rows = [(str(vintage.period), vintage.figures) for vintage in vintages]
    if len(rows) > 1:
        rows.append(("Total", {name: sum(each.figures[name] for each in vintages) for name in FIGURES}))
    return Table(
        [
            Column("Vintage", 1.75),
            *(Column(f"{label} ({TONNES})", is_numeric=True) for label in FIGURES.values()),
        ],
        [
            [days, *(format_number(figures[name], 0 if name == "creditable" else 2) for name in FIGURES)]
            for days, figures in rows
        ],
        has_total=len(rows) > 1,
    )


def summary_chart(result: Result) -> Figure:
    vintages = vintages_of(result)
    years = [str(vintage.year) for vintage in vintages]
    categories = years if len(set(years)) == len(years) else [str(vintage.period) for vintage in vintages]
    bars = [
        Bars(FIGURES[name], [vintage.figures[name] for vintage in vintages], FIGURE_COLOURS[name])
        for name in ("BE", "PE", "LE", "ER")
    ]
    title = "Emissions and reductions by vintage"
    return Figure(BarChart(title, categories, bars, "tCO2e"), f"{title}.")


class Workings:
    """Tells each step once. An equation is set out where it is first used, and a table has every use."""

    def __init__(self, result: Result, owners: Mapping[str, str]) -> None:
        self._result, self._owners = result, owners
        self._told: set[tuple[object, str]] = set()
        self._set_out: set[object] = set()

    def of(self, *figures: str) -> Iterator[Block]:
        """The steps beneath some keys of FIGURES that are not yet told, vintage by vintage."""
        for period in self._result.periods:
            for vintage in period.vintages:
                steps = self._untold(period, [vintage.step_ids[name] for name in figures], vintage.year)
                yield Heading(f"Vintage {vintage.period}", 3)
                yield from self._equations(steps, period.derivation)
                yield Table(_STEP_COLUMNS, [self._row(step) for step in steps])

    def _untold(self, period: PeriodResult, roots: list[str], year: int) -> list[Step]:
        beneath = {step.id: step for root in roots for step in period.derivation.beneath(root)}
        steps = [
            step
            for step in beneath.values()
            if step.id in roots
            or ((period.period, step.id) not in self._told and _is_shown(step) and step.year in (year, None))
        ]
        self._told |= {(period.period, step.id) for step in steps}
        return steps

    def _equations(self, steps: list[Step], derivation: Derivation) -> Iterator[Block]:
        for step in steps:
            if isinstance(step.formula, list) and not _only_adds_readings(step, derivation):
                form = (step.symbol, step.cite, lay_out(step, derivation).in_symbols)
                if form not in self._set_out:
                    self._set_out.add(form)
                    yield equation_of(step, derivation, self._owners.get(step.component, ""))

    def _row(self, step: Step) -> list[Text]:
        owner, label = self._owners.get(step.component), format_chemistry(step.label)
        reference = step.source.text if step.source else step.cite
        named = f"{owner}: {label}" if owner else label
        return [named, Symbol(step.symbol), format_value(step), format_unit(step.unit), reference]


def _is_shown(step: Step) -> bool:
    """Inputs are in the tables of parameters, except the loss from the period before."""
    return step.source is None or step.source.kind is SourceKind.CARRIED


def _only_adds_readings(step: Step, derivation: Derivation) -> bool:
    operator, *terms = step.formula
    return operator == "add" and all(
        isinstance(term, str) and derivation[term].symbol == step.symbol for term in terms
    )
