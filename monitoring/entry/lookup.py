"""Finding a project's series, and how much is stored of each."""

from contextlib import suppress
from itertools import chain

from django.db.models import Max, Min, Sum
from django.http import Http404

from methodologies.engine.calendar import Period as Days
from methodologies.engine.calendar import Span, find_zone
from methodologies.engine.errors import InputError
from monitoring.entry.coverage import days_of
from monitoring.readings.slots import Address, Slot
from monitoring.runs.cases import project_slots
from projects.models import Project


def get_slot(project: Project, owner: str, name: str, *, is_live: bool = False) -> Slot:
    """Of the live design; else, unless it must be live, of the design of some period."""
    periods = () if is_live else (period.days for period in project.periods.iterator())
    for days in chain([None], periods):
        with suppress(InputError):
            for slot in project_slots(project, days):
                if slot.id == f"{owner}/{name}":
                    return slot
    raise Http404("The project monitors no such series.")


def stored_extents(project: Project) -> dict[Address, tuple[int, Days]]:
    """Of each series that has readings: their number, and the days that they reach."""
    totals = project.series_months.values_list("component", "key", "channel").annotate(
        Sum("count"), Min("starts_at"), Max("ends_at")
    )
    zone = find_zone(project.timezone)
    return {row[:3]: (row[3], days_of(Span(*row[4:]), zone)) for row in totals}
