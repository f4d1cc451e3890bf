"""A period's case: its design, with the hashes of its blocks of readings, and the way back to a `Case`."""

from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from datetime import date
from typing import Any

from methodologies.casefile import load_case
from methodologies.casefile.measured import is_series
from methodologies.engine.calculation import calculate_period
from methodologies.engine.calendar import Period as Days
from methodologies.engine.calendar import Span, find_zone
from methodologies.engine.case import Case
from methodologies.engine.factors import Factors
from methodologies.engine.results import PeriodResult
from methodologies.library import find_methodology
from methodologies.tables import current_factors
from monitoring.meters.cases import with_records
from monitoring.models import Period, Run
from monitoring.readings.blocks import load_blocks
from monitoring.readings.slots import Address, Slot, slots_of
from monitoring.readings.stored import hashes_of, rows_in
from projects.design import Design
from projects.models import Project

Document = dict[str, Any]

# Each gives the design for some days where that is not the live one, else None. It may raise InputError.
designs_in_force: list[Callable[[Project, date, date], Document | None]] = []


def design_of(project: Project, days: Days | None = None, factors: Factors | None = None) -> Document:
    """The design that holds on some days, or the live one, as a case with no periods and no readings."""
    found = (hook(project, days.start, days.end) for hook in designs_in_force) if days else ()
    return next((document for document in found if document), None) or Design(project, factors).document()


def project_slots(project: Project, days: Days | None = None) -> list[Slot]:
    factors = current_factors()
    return slots_of(design_of(project, days, factors), factors)


def period_inputs(period: Period, factors: Factors) -> Document:
    return with_readings(
        period.project, design_of(period.project, period.days, factors), [period.days], period.span, factors
    )


def with_readings(
    project: Project, design: Document, periods: list[Days], span: Span | None, factors: Factors
) -> Document:
    """The design with its periods, meters and evidence, and `{blocks: [...]}` for the readings in a span."""
    document = deepcopy(design) | {
        "periods": [{"start": str(days.start), "end": str(days.end)} for days in periods]
    }
    hashes = hashes_of(project, span)
    slots = slots_of(design, factors)
    has_readings = set(hashes)
    if span is not None and any(slot.address not in has_readings for slot in slots):
        has_readings = set(project.series_months.values_list("component", "key", "channel").distinct())
    values = dict(values_by_owner(document))
    for slot in slots:
        owner = values[slot.component]
        if slot.address in has_readings:
            if not is_series(owner.get(slot.key)):
                owner[slot.key] = {}
            series = owner[slot.key][slot.channel] if slot.channel else owner[slot.key]
            series["readings"] = {"blocks": hashes.get(slot.address, [])}
            series |= {} if span is None else {"partial": True}
        elif (
            slot.is_flow
            and not slot.parameter.required
            and slot.settings
            and not slot.settings.get("readings")
        ):
            owner.pop(slot.key, None)  # a source that the project may truly lack
    return with_records(project, document, span)


def values_by_owner(document: Mapping[str, Any]) -> Iterator[tuple[str, Document]]:
    """The project's own values, then each component's after its id."""
    yield "", document["values"]
    yield from ((each["id"], each["values"]) for each in document["components"])


def stored_series_in(document: Mapping[str, Any]) -> Iterator[tuple[Address, Document]]:
    """Each mapping whose readings are blocks."""
    for component, values in values_by_owner(document):
        for key, value in values.items():
            parts = [("", value), *value.items()] if isinstance(value, dict) else []
            for channel, part in parts:
                if (
                    isinstance(part, dict)
                    and isinstance(part.get("readings"), dict)
                    and "blocks" in part["readings"]
                ):
                    yield (component, key, channel), part


def blocks_of(inputs: Mapping[str, Any]) -> dict[Address, list[str]]:
    return {address: series["readings"]["blocks"] for address, series in stored_series_in(inputs)}


def with_series(inputs: Document, *, whole: bool = False) -> Document:
    """The same case with a `Series` for each list of blocks, cut to its periods unless wanted `whole`."""
    document = deepcopy(inputs)
    blocks = load_blocks(sha for hashes in blocks_of(document).values() for sha in hashes)
    span = None
    if not whole:
        first, last = document["periods"][0]["start"], document["periods"][-1]["end"]
        span = Days(date.fromisoformat(first), date.fromisoformat(last)).span(find_zone(document["timezone"]))
    methodology = find_methodology(document["methodology"], document["version"])
    declared = {each["id"]: methodology.kind_by_key[each["kind"]].by_key for each in document["components"]}
    for (component, key, _), series in list(stored_series_in(document)):
        parameter = declared.get(component, methodology.by_key)[key]
        parts = [blocks[sha] for sha in series["readings"]["blocks"]]
        rows = rows_in(parts, span)
        if len(rows):
            series["readings"] = rows.as_series(is_difference=parameter.is_difference)
            series["unit"] = series["readings"].unit.text
        else:
            series["readings"] = {}
    return document


def document_of(run: Run) -> Document:
    """The case that a run calculated, each of whose `readings` is a `Series`."""
    return with_series(run.inputs)


def case_of(run: Run, factors: Factors | None = None) -> Case:
    """With the factor rows that the run used, unless others are given."""
    return load_case(document_of(run), Factors(run.result.factors) if factors is None else factors)


def recalculate(run: Run, factors: Factors | None = None) -> PeriodResult:
    """From the run's stored inputs. Nothing is stored."""
    case = case_of(run, factors)
    return calculate_period(case, case.periods[0], run.carried_in)
