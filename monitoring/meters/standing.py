"""Where a meter's calibration stands."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import F, Max, Q
from django.db.models.functions import Coalesce, Least
from django.utils import timezone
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


def standing(meter: Meter, valid_until: date | None, today: date) -> Standing:
    """`valid_until` is the last day that any of its calibrations covers."""
    last_day = min(meter.removed or date.max, meter.project.crediting_end)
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


def standing_today(meter: Meter) -> Standing:
    valid_until = max((each.valid_until for each in meter.calibrations.all()), default=None)
    return standing(meter, valid_until, timezone.localdate())


def calibrations_due(projects: Iterable[Project], today: date, most: int | None = None) -> list[Standing]:
    """The meters that are overdue or soon will be, the longest overdue first. One query."""
    end = F("project__crediting_end")
    runs_out = Q(valid_until__lte=today + NOTICE, valid_until__lt=Least(Coalesce("removed", end), end))
    meters = (
        Meter.objects.filter(project__in=projects)
        .annotate(valid_until=Max("calibrations__valid_until"))
        .filter(Q(valid_until=None) | runs_out)
        .select_related("project")
        .defer("project__values", "project__applicability")
        .order_by(F("valid_until").asc(nulls_first=True), "pk")
    )
    return [standing(meter, meter.valid_until, today) for meter in meters[:most]]


def lapses(meter: Meter, today: date) -> list[Period]:
    """The days of service so far, within the crediting period, that no calibration covers."""
    reached = max(meter.installed or date.min, meter.project.crediting_start)
    last_day = min(meter.removed or date.max, meter.project.crediting_end, today)
    found = []
    for calibration in meter.calibrations.all():
        found.append(Period(reached, min(calibration.date - ONE_DAY, last_day)))
        reached = max(reached, calibration.valid_until + ONE_DAY)
    return [period for period in (*found, Period(reached, last_day)) if period.days > 0]
