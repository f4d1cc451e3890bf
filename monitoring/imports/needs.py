from collections.abc import Iterator, Sequence

from monitoring.imports.models import Import
from monitoring.results.extensions import Need
from projects.models import Project, User


def unconfirmed_files(user: User, projects: Sequence[Project]) -> Iterator[Need]:
    editable = [project.pk for project in projects if project.may_edit]
    drafts = Import.objects.filter(project__in=editable, uploaded_by=user, state=Import.State.DRAFT)
    for record in drafts.only("project", "name"):
        yield Need(record.project_id, f"Check and import {record}", record.get_absolute_url(), order=35)
