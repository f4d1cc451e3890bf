"""Nobody reviews a project in which they or their organisation take part, or ever took part."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, QuerySet

from monitoring.review.models import Involvement
from projects.changes import Change, Scope, changing
from projects.models import Action, Project, Role, User

NOT_INDEPENDENT = "You or your organisation have taken part in this project, so you cannot review it."


def reviewable_projects(user: User) -> QuerySet[Project]:
    parties = [party for party in (user.pk, user.organisation_id) if party]
    involved = Involvement.objects.filter(project=OuterRef("pk"), party_id__in=parties)
    projects: QuerySet[Project] = Project.objects.allowing(user, Action.REVIEW).filter(~Exists(involved))
    return projects


def may_review(user: User, project: Project) -> bool:
    return reviewable_projects(user).filter(pk=project.pk).exists()


@contextmanager
def reviewing(user: User, project: Project, event: str, summary: str = "") -> Iterator[Change]:
    """`changing`, for what only an independent validator may do."""
    with changing(user, project, event, summary, scope=Scope.RECORD, action=Action.REVIEW) as change:
        if not may_review(user, project):
            raise PermissionDenied(NOT_INDEPENDENT)
        yield change


def remember_author(change: Change) -> None:
    if change.user and change.project.role == Role.PARTICIPANT:
        _remember(change.project, [change.user.pk, change.user.organisation_id])


def remember_participants(change: Change) -> None:
    """Run before and after a change of members, it also catches those who never changed anything."""
    if change.event.startswith(("member.", "submission.")):
        participants = change.project.memberships.filter(role=Role.PARTICIPANT)
        pairs = participants.values_list("user_id", "user__organisation_id")
        _remember(change.project, (party for pair in pairs for party in pair))


def _remember(project: Project, parties: Iterable[UUID | None]) -> None:
    rows = [Involvement(project=project, party_id=p) for p in {project.organisation_id, *parties} if p]
    Involvement.objects.bulk_create(rows, ignore_conflicts=True)
