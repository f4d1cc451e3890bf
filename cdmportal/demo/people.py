"""One user for each role, and their way into the demo's projects."""

import secrets
from dataclasses import dataclass

from projects.invitations import accept_invitation, invite
from projects.models import Organisation, Project, Role, User

ADMINISTRATOR = "administrator"
_EMPLOYERS = {
    Role.PARTICIPANT.value: "Project developer (made up)",
    Role.VALIDATOR.value: "Verification body (made up)",
    Role.OBSERVER.value: "Credit buyer (made up)",
    ADMINISTRATOR: "Portal operator (made up)",
}


@dataclass(frozen=True)
class People:
    participant: User
    validator: User
    observer: User
    sign_ins: list[tuple[str, str, str]]  # role, e-mail address and password

    def join(self, project: Project) -> None:
        for user, role in ((self.validator, Role.VALIDATOR), (self.observer, Role.OBSERVER)):
            issued = invite(
                self.participant, project, email=user.email, role=role, organisation=str(user.organisation)
            )
            accept_invitation(user, issued.invitation)


def create_people() -> People:
    sign_ins = [(role, f"{role}@example.org", secrets.token_urlsafe(12)) for role in _EMPLOYERS]
    users = {
        role: User.objects.create_user(
            email,
            password,
            name=f"Demo {role}",
            organisation=Organisation.objects.create(name=_EMPLOYERS[role]),
            is_staff=role == ADMINISTRATOR,
        )
        for role, email, password in sign_ins
    }
    return People(users[Role.PARTICIPANT], users[Role.VALIDATOR], users[Role.OBSERVER], sign_ins)
