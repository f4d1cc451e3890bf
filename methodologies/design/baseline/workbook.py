"""An assessment of the baseline as a workbook, with its sensitivity analysis as a live table."""

from collections.abc import Mapping, Sequence

from methodologies.design.baseline.appraisal import Appraisal
from methodologies.design.baseline.assessment import Assessment
from methodologies.design.baseline.sensitivity import SIDES, Outcome
from methodologies.engine.quantities import Quantity
from methodologies.engine.units import as_unit
from methodologies.workbook import Calculated, Column, DerivationWorkbook

_NPVS_FROM = 2  # the column


def assessment_workbook(title: str, assessment: Assessment) -> bytes:
    (derivation, roots), names = assessment.derive(), assessment.names
    summary = [
        (f"{step.label}: {names[step.component]}" if step.component else step.label, step.id)
        for step in map(derivation.__getitem__, roots)
    ]
    book = DerivationWorkbook(title, derivation, summary, names)
    if assessment.appraisal and assessment.appraisal.sensitivities:
        _SensitivityTable(book, assessment.appraisal).write()
    reasons = [(stage.label, text) for stage, text in assessment.reasons]
    return book.close(facts=[("Conclusion", assessment.verdict.label), *reasons])


class _SensitivityTable:
    def __init__(self, book: DerivationWorkbook, appraisal: Appraisal) -> None:
        self._book, self._appraisal = book, appraisal
        self._alternatives = {each.alternative.key: each.alternative.label for each in appraisal.ranked}
        columns = (
            Column("Input", 36),
            Column("Change (%)", 11, True),
            *(Column(label, 22, True) for label in self._alternatives.values()),
            Column("Lead", 15, True),
            Column("First place", 30),
            Column("Share (%)", 10, True),
            Column("Break-even (%)", 15, True),
        )
        self._sheet = book.add_sheet("Sensitivity", columns)

    def write(self) -> None:
        appraisal = self._appraisal
        leader, rival = appraisal.best_other.alternative.label, appraisal.rival.alternative.label
        self._sheet.add_band(
            f"Net present values in {appraisal.currency}, and the lead of “{leader}” over “{rival}”"
        )
        self._sheet.add_row("As entered", None, *self._outcome(appraisal.as_entered))
        variation = self._book.reference(appraisal.variation)
        percent = appraisal.variation.unit.factor_to(as_unit("%"))
        in_percent = variation.formula if percent == 1 else f"{variation.formula}*{percent:g}"
        for each in appraisal.sensitivities:
            for side, outcome in zip(SIDES, each.outcomes, strict=True):
                is_lowered = side == SIDES[0]
                change = appraisal.variation.figure("%")
                self._sheet.add_row(
                    each.label,
                    Calculated(f"-{in_percent}", -change, 1)
                    if is_lowered
                    else Calculated(in_percent, change, 1),
                    *self._outcome(outcome),
                    *(
                        [self._book.reference(each.share, 1), self._break_even(each.change)]
                        if is_lowered
                        else []
                    ),
                )

    def _outcome(self, outcome: Outcome) -> Sequence[Calculated[float] | Calculated[str]]:
        figures = [*(outcome.npvs[key] for key in self._alternatives), outcome.lead]
        return [*(self._book.reference(figure, 0) for figure in figures), self._first_place(outcome.npvs)]

    def _first_place(self, npvs: Mapping[str, Quantity]) -> Calculated[str]:
        """Among those that no barrier stops. The name comes from the column's heading."""
        sheet, keys = self._sheet, list(self._alternatives)
        contenders = [key for key in keys if key in self._appraisal.contenders]
        cells, names = (
            [sheet.cell(row, _NPVS_FROM + keys.index(key)).address(sheet.name) for key in contenders]
            for row in (sheet.next_row, 0)
        )
        formula = names[-1]
        for cell, name in reversed(list(zip(cells, names, strict=True))[:-1]):
            formula = f"IF({cell}>=MAX({','.join(cells)}),{name},{formula})"
        return Calculated(formula, self._alternatives[max(contenders, key=lambda key: npvs[key].value)])

    def _break_even(self, change: Quantity | None) -> Calculated[float] | Calculated[str] | str:
        if change is None:
            return "None"
        cell = self._book.reference(change).formula
        formula = f'IF({cell}>=-100,{cell},"None")'
        return Calculated(formula, change.value, 1) if change.value >= -100 else Calculated(formula, "None")
