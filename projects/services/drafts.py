"""A project whose wizard is unfinished."""

from django.db.models import ProtectedError, RestrictedError

from projects.changes import Conflict, Scope, changing
from projects.design import Design
from projects.models import Project, User
from projects.places import Step


def bookmark_step(project: Project, step: Step) -> None:
    """Remembers where a draft's wizard resumes. It is no part of the design, so it is not audited."""
    Project.objects.filter(pk=project.pk).exclude(wizard_step="").update(wizard_step=step)


def finish_wizard(user: User, project: Project) -> None:
    with changing(user, project, "project.set-up", "Finished the wizard", scope=Scope.RECORD) as change:
        if not change.project.is_draft:
            change.void()
        Project.objects.filter(pk=project.pk).update(wizard_step="")
    project.wizard_step = ""


def discard_draft(user: User, project: Project) -> None:
    """Deletes a project whose wizard is unfinished. Its audit chain stays."""
    with changing(user, project, "project.discarded", "Discarded the draft", scope=Scope.RECORD) as change:
        if not change.project.is_draft:
            raise Conflict("Only a draft can be discarded.")
        change.before = Design(change.project).document()
        try:
            Project.objects.filter(pk=project.pk).delete()
        except (ProtectedError, RestrictedError):
            raise Conflict("This draft has monitoring or review records, so it must be kept.") from None
