"""A calculation that has failed, and trying it again."""

from django.db.models import F

from monitoring.jobs import queue
from monitoring.jobs.models import Job
from monitoring.models import Period
from monitoring.runs.recompute import RECOMPUTE


def failed_job(period: Period) -> Job | None:
    """A period waits for the one before it, so the failure may be an earlier period's."""
    if not period.is_stale:
        return None
    stale = period.project.periods.open().exclude(revision=F("calculated_revision"))
    job = queue.latest(RECOMPUTE, (stale.first() or period).pk)
    return job if job and job.failed else None


def retry_failed(period: Period) -> None:
    if failure := failed_job(period):
        queue.retry(Job.objects.filter(pk=failure.pk))
