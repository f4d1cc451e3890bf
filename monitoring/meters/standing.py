"""Where a meter's calibration stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Max, Q
from django.utils.formats import date_format

from methodologies.engine.calendar import ONE_DAY, Period
from monitoring.meters.models import Meter
from projects.models import Project

NOTICE = timedelta(days=60)


@dataclass(frozen=True)
class Standing:
    meter: Meter
    text: str
    tone: str  # of a tag: good, warning, error or none

    @property
    def needs_calibrating(self) -> bool:
        return self.tone in ("warning", "error")


def standing(meter: Meter, valid_until: date | None, crediting_end: date, today: date) -> Standing:
    """`valid_until` is the last day that any of its calibrations covers."""
    last_day = min(meter.removed or date.max, crediting_end)
    if valid_until is None:
        return Standing(meter, "No calibration recorded", "error")
    day = date_format(valid_until, "j M Y")
    if valid_until >= last_day and meter.removed and meter.removed < today:
        return Standing(meter, f"Removed on {date_format(meter.removed, 'j M Y')}", "")
    if valid_until >= last_day or valid_until > today + NOTICE:
        return Standing(meter, f"Calibrated until {day}", "good")
    if valid_until < today:
        return Standing(meter, f"Calibration ran out on {day}", "error")
    return Standing(meter, f"Calibration due by {day}", "warning")


def calibrations_due(projects: Iterable[Project], today: date) -> list[Standing]:
    """The meters that are overdue or soon will be, the longest overdue first. One query."""
    ends = {project.pk: project.crediting_end for project in projects}
    meters = (
        Meter.objects.filter(project__in=list(ends))
        .annotate(valid_until=Max("calibrations__valid_until"))
        .filter(Q(valid_until=None) | Q(valid_until__lte=today + NOTICE))
    )
    in_order = sorted(meters, key=lambda meter: meter.valid_until or date.min)
    standings = (standing(meter, meter.valid_until, ends[meter.project_id], today) for meter in in_order)
    return [each for each in standings if each.needs_calibrating]


def lapses(meter: Meter, project: Project, today: date) -> list[Period]:
    """The days of service so far, within the crediting period, that no calibration covers."""
    reached = max(meter.installed or date.min, project.crediting_start)
    last_day = min(meter.removed or date.max, project.crediting_end, today)
    found = []
    for calibration in meter.calibrations.all():
        found.append(Period(reached, min(calibration.date - ONE_DAY, last_day)))
        reached = max(reached, calibration.valid_until + ONE_DAY)
    return [period for period in (*found, Period(reached, last_day)) if period.days > 0]
