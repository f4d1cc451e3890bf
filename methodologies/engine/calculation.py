"""`calculate(case)`: a pure function from inputs to figures, checks and their derivation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

from methodologies.engine.calendar import Period, describe_duration
from methodologies.engine.case import Case
from methodologies.engine.checks import Check, Severity
from methodologies.engine.credits import TONNES, set_off_losses, within_limit
from methodologies.engine.derivation import Derivation
from methodologies.engine.emissions import Emissions
from methodologies.engine.errors import InputError, MissingValue, Place
from methodologies.engine.quantities import Quantity, Source, SourceKind, given, step
from methodologies.engine.results import CarryOver, PeriodResult, Result, VintageResult
from methodologies.engine.vintage import Holes, Vintage

# Up to this many doubts, every combination of their sides is tried; beyond, one at a time until none helps.
_MOST_DOUBTS_COMBINED = 4
_GRAVEST_FIRST = list(Severity)


@dataclass(frozen=True)
class _Evaluation:
    vintage: Vintage
    emissions: Emissions
    reductions: Quantity


def calculate(case: Case) -> Result:
    """Every period of a case. Raises `InputError`, naming each fault, if one has no figures."""
    periods, carry_over = [], None
    for period in case.periods:
        result = calculate_period(case, period, carry_over)
        if not result.has_figures:
            faults = [
                f"{check.place}: {check.message}" if check.place else check.message for check in result.errors
            ]
            raise InputError("\n".join(faults), code=result.errors[0].code)
        periods.append(result)
        carry_over = result.carry_over
    return Result(case.name, case.methodology.key, case.methodology.version, tuple(periods))


def calculate_period(case: Case, period: Period, carry_over: CarryOver | None = None) -> PeriodResult:
    """One period; `carry_over` is that of the period before, if there is one.

    A value that is missing or refused gives a result with no figures, whose checks say why.
    """
    tried: list[Vintage] = []
    try:
        return _calculate_period(case, period, carry_over, tried)
    except InputError as refusal:
        checks = _refusal_checks(case, refusal)
        return _result(case, period, tried, (), checks, Derivation(), CarryOver(None))


def refused_period(period: Period, refusal: InputError) -> PeriodResult:
    """The result of a period whose case could not even be loaded."""
    place = refusal.place if isinstance(refusal.place, Place) else None
    check = Check(refusal.code, Severity.ERROR, refusal.message if place else str(refusal), place)
    return PeriodResult(period, (), (check,), Derivation(), (), (), CarryOver(None))


def _calculate_period(
    case: Case, period: Period, carry_over: CarryOver | None, tried: list[Vintage]
) -> PeriodResult:
    indicators = dict(carry_over.indicators) if carry_over else {}
    evaluations, limited = [], []
    for part in period.by_year():
        evaluation = _crediting_least(case, part, indicators, tried)
        for holes in evaluation.vintage.holes.values():
            _report_holes(holes, evaluation.reductions)
        limited.append(
            within_limit(evaluation.vintage, evaluation.reductions, evaluation.emissions.scale_limit)
        )
        indicators = indicators | evaluation.vintage.indicators
        evaluations.append(evaluation)
    credits, loss = set_off_losses(_loss_brought_forward(evaluations[0].vintage, carry_over), limited)

    derivation = Derivation()
    for evaluation, reductions in zip(evaluations, limited, strict=True):
        for quantity in (evaluation.reductions, reductions, *evaluation.vintage.margins):
            derivation.record(quantity, evaluation.vintage.year)
    vintages = tuple(_record(e, credit, derivation) for e, credit in zip(evaluations, credits, strict=True))
    checks = [*_period_checks(case, period, carry_over), *(c for e in evaluations for c in e.vintage.checks)]
    is_known = carry_over is None or carry_over.loss is not None
    result = _result(
        case,
        period,
        tried,
        vintages,
        checks,
        derivation,
        CarryOver(loss.value if is_known else None, indicators),
    )
    return replace(result, loss_step_id=derivation.record(loss, period.end.year))


def _crediting_least(
    case: Case, period: Period, earlier: Mapping[str, float], tried: list[Vintage]
) -> _Evaluation:
    def evaluate(sides: Mapping[str, int]) -> _Evaluation:
        vintage = Vintage(case, period, earlier, sides)
        tried.append(vintage)
        try:
            emissions = case.methodology.calculate(vintage)
        except (ZeroDivisionError, OverflowError):
            raise InputError(
                f"A figure for {period} is zero or far too large to calculate with. Check the values."
            ) from None
        difference = emissions.baseline - emissions.project - emissions.leakage
        reductions = step("ER_y", "Emission reductions", difference, TONNES, case.methodology.reductions_cite)
        return _Evaluation(vintage, emissions, reductions)

    best = evaluate({})
    doubts = list(best.vintage.sides_asked)
    if len(doubts) <= _MOST_DOUBTS_COMBINED:
        others = [dict(zip(doubts, sides, strict=True)) for sides in product((-1, 1), repeat=len(doubts))][1:]
        return min([best, *map(evaluate, others)], key=lambda evaluation: evaluation.reductions.value)
    settled = None
    while settled is not best:
        settled = best
        for doubt in doubts:
            sides = best.vintage.sides_asked
            other = evaluate(sides | {doubt: -sides.get(doubt, -1)})
            best = other if other.reductions.value < best.reductions.value else best
    return best


def _report_holes(holes: Holes, reductions: Quantity) -> None:
    measurement, spans = holes.measurement, holes.spans
    # Only the stretches that were used whole are raised; the rest served as weights.
    start = min(span.start for span in holes.parts)
    more = {
        part: part.value + max(abs(part.value) * 1e-3, 1e-3)
        for span, part in holes.parts.items()
        if span.start == start and span.seconds
    }
    lowers = reductions.with_changes(more) < reductions.value - 1e-12 * max(1.0, abs(reductions.value))
    listed = ", ".join(map(measurement.when, spans[:3])) + (
        f" and {len(spans) - 3:,} more" if len(spans) > 3 else ""
    )
    found = f"no reading for {describe_duration(sum(span.seconds for span in spans))} ({listed})."
    if lowers:
        cure = "Counting that as zero would credit too much: enter the readings or a justified estimate."
        measurement.report(Severity.ERROR, "gap", f"{found} {cure}")
    else:
        measurement.report(Severity.WARNING, "gap", f"{found} That time counts as zero and earns nothing.")


def _loss_brought_forward(vintage: Vintage, carry_over: CarryOver | None) -> Quantity:
    if carry_over is None and vintage.project.given("loss_brought_forward"):
        return vintage.project.value("loss_brought_forward")
    kind = SourceKind.CARRIED if carry_over else SourceKind.RULE
    source = Source(kind, "The period before" if carry_over else "There is no period before")
    loss = carry_over.loss if carry_over and carry_over.loss is not None else 0.0
    return given("L_brought", "Loss brought forward", loss, TONNES, source, f"carried/{vintage.period.start}")


def _record(evaluation: _Evaluation, credit: Quantity, derivation: Derivation) -> VintageResult:
    emissions, year = evaluation.emissions, evaluation.vintage.year
    shown = {
        "BE": emissions.baseline,
        "PE": emissions.project,
        "LE": emissions.leakage,
        "ER": evaluation.reductions,
    }
    figures = {name: quantity.figure(TONNES) + 0.0 for name, quantity in shown.items()} | {
        "creditable": int(credit.value)
    }
    shown["creditable"] = credit
    if emissions.scale_limit and emissions.scale_limit.measure is not None:
        shown["energy_saved"] = emissions.scale_limit.measure
    return VintageResult(
        evaluation.vintage.period, figures, {n: derivation.record(q, year) for n, q in shown.items()}
    )


def _period_checks(case: Case, period: Period, carry_over: CarryOver | None) -> Iterator[Check]:
    answers = case.values.answers
    if carry_over is None and period.start > case.crediting_period.start:
        message = (
            f"Monitoring here starts on {period.start}, after the crediting period began on "
            f"{case.crediting_period.start}. Earlier periods must have been verified elsewhere; bring "
            "forward any loss."
        )
        yield Check("late-start", Severity.WARNING, message, Place("", "loss_brought_forward"))
    if carry_over is not None and carry_over.loss is None:
        message = (
            "An earlier period has no figures yet, so any loss that it carries forward is unknown. "
            "Complete it."
        )
        yield Check("earlier-period-incomplete", Severity.ERROR, message)
    if (name := answers.get("gwp_set")) != "cdm":
        message = (
            f"The {name.upper()} global warming potentials are used in every year, which is not the CDM's "
            "rule."
        )
        yield Check("gwp-set", Severity.WARNING, message, Place("", "gwp_set"))
    for question in answers.questions(case.methodology):
        if (reply := case.applicability.get(question.key)) and not reply.answer:
            message = (
                f"The methodology does not apply, as the answer to this is no: {question.text} "
                f"({question.cite})"
            )
            yield Check("not-applicable", Severity.ERROR, message, Place("", "applicability"))


def _refusal_checks(case: Case, refusal: InputError) -> list[Check]:
    """The refusal and, so that they need not be found one at a time, all other absent values."""
    place = refusal.place if isinstance(refusal.place, Place) else None
    checks = {place: Check(refusal.code, Severity.ERROR, refusal.message, place)}
    if isinstance(refusal, MissingValue):
        for owner, values in (("", case.values), *((c.id, c.values) for c in case.components)):
            for parameter in values.answers.unanswered():
                absent = Place(owner, parameter.key)
                message = f"{parameter.label} ({parameter.key}) is missing. Enter it."
                checks.setdefault(absent, Check("missing-value", Severity.ERROR, message, absent))
    return list(checks.values())


def _result(
    case: Case,
    period: Period,
    tried: list[Vintage],
    vintages: tuple[VintageResult, ...],
    checks: list[Check],
    derivation: Derivation,
    carry_over: CarryOver,
) -> PeriodResult:
    once: dict[tuple[str, str, Place | None], Check] = {}
    for check in checks:
        key = (check.code, check.message, check.place)
        once[key] = replace(check, year=None) if key in once else check
    keys = sorted({key for vintage in tried for key in vintage.factor_keys} | case.named_rows())
    return PeriodResult(
        period,
        vintages,
        tuple(sorted(once.values(), key=lambda check: _GRAVEST_FIRST.index(check.severity))),
        derivation,
        tuple(row for table, key in keys for row in case.factors.history(table, key)),
        tuple(f"{table}/{key}" for table, key in keys),
        carry_over,
    )
