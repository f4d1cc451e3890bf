"""/healthz and /readyz. They are middleware, since a probe comes over plain HTTP to a bare address."""

from datetime import timedelta
from functools import cache

from django.conf import settings
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from redis import Redis, RedisError

from cdmportal.operations.logs import View
from monitoring.jobs.models import Job, Priority

OVERDUE = timedelta(minutes=1)


def answer_probes(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return JsonResponse({"status": "ok"})
        if request.path == "/readyz":
            return _readiness()
        return get_response(request)

    return middleware


def _readiness() -> JsonResponse:
    """Only the database decides: without a broker or a worker, people can still read and save."""
    database = _database()
    if database != "ok":
        return JsonResponse({"status": "unavailable", "database": database}, status=503)
    parts = {"database": database, "broker": _broker(), "jobs": _jobs()}
    return JsonResponse({"status": "ok" if set(parts.values()) == {"ok"} else "degraded", **parts})


@cache
def _newest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())


def _database() -> str:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except Error:
        return "unreachable"
    return "ok" if _newest_migrations() <= set(applied) else "not migrated"


def _broker() -> str:
    if settings.REDIS_URL:
        try:
            with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, socket_timeout=1) as redis:
                redis.ping()
        except RedisError:
            return "unreachable"
    return "ok"


def _jobs() -> str:
    overdue = Job.objects.filter(
        state__in=[Job.State.WAITING, Job.State.RUNNING],
        priority=Priority.INTERACTIVE,
        due_at__lt=timezone.now() - OVERDUE,
    )
    return "overdue" if overdue.exists() else "ok"
