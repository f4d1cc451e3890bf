"""Who may do what. An outsider gets 404, as if there were no project; a member in the wrong role, 403."""

from typing import cast
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest

from projects.models import Action, Project, User
from projects.models.members import ROLES_THAT_MAY

_REFUSALS = {
    Action.EDIT: "Only the project's participants can do this.",
    Action.REVIEW: "Only a validator can do this, and none whose organisation takes part in the project.",
    Action.DISCUSS: "Only the project's participants and validators can do this.",
}


class NotAMember(Http404):
    """Also for what does not exist, so that an outsider cannot tell the two apart."""

    def __init__(self) -> None:
        super().__init__("There is no such project, or you are not a member of it.")


def signed_in(request: HttpRequest) -> User:
    """The user of a view that requires sign-in, as all do unless marked."""
    return cast(User, request.user)


def get_project(user: User | AnonymousUser, project_id: UUID | str, action: Action = Action.VIEW) -> Project:
    """The project, with the user's `role` on it."""
    project = Project.objects.allowing(user).filter(pk=project_id).first()
    if project is None:
        raise NotAMember
    if project.role not in ROLES_THAT_MAY[action] or (
        action is Action.REVIEW and not may(user, action, project)
    ):
        raise PermissionDenied(_REFUSALS[action])
    return project


def may(user: User | AnonymousUser, action: Action, project: Project) -> bool:
    return Project.objects.allowing(user, action).filter(pk=project.pk).exists()
