from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from monitoring.jobs.models import Job
from monitoring.jobs.queue import retry


@admin.register(Job)
class JobAdmin(admin.ModelAdmin[Job]):
    """Shows neither a job's subject nor its error: those are a project's own affair."""

    fields = list_display = ("id", "kind", "state", "priority", "attempts", "created_at")
    list_display_links = None
    list_filter = ["state", "kind"]
    actions = ["try_again"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    @admin.action(description="Try the failed ones again")
    def try_again(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        self.message_user(request, f"Jobs to be tried again: {retry(jobs)}.")
