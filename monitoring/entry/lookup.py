"""Finding a project's series, and how much is stored of each."""

from contextlib import suppress
from itertools import chain

from django.db.models import Max, Min, Sum
from django.http import Http404

from methodologies.engine.calendar import Period as Days
from methodologies.engine.calendar import Span, find_zone
from methodologies.engine.errors import InputError
from monitoring.entry.coverage import days_of
from monitoring.readings.slots import Address, Slot, find_slot
from monitoring.runs.cases import project_slots
from projects.models import Project


def find_slot_ever(project: Project, slot_id: str) -> Slot:
    """Of the live design, or else of the design of some period."""
    for days in chain([None], (period.days for period in project.periods.iterator())):
        with suppress(InputError):
            return find_slot(project_slots(project, days), slot_id)
    return find_slot(project_slots(project), slot_id)  # for its refusal, which suggests a live series


def get_slot(project: Project, owner: str, name: str, *, is_live: bool = False) -> Slot:
    """For a series that an address names."""
    slot_id = f"{owner}/{name}"
    try:
        return find_slot(project_slots(project), slot_id) if is_live else find_slot_ever(project, slot_id)
    except InputError as error:
        raise Http404(error.message) from None


def stored_extents(project: Project) -> dict[Address, tuple[int, Days]]:
    """Of each series that has readings: their number, and the days that they reach."""
    totals = project.series_months.values_list("component", "key", "channel").annotate(
        Sum("count"), Min("starts_at"), Max("ends_at")
    )
    zone = find_zone(project.timezone)
    return {row[:3]: (row[3], days_of(Span(*row[4:]), zone)) for row in totals}
