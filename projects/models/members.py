import uuid
from enum import StrEnum

from django.db import models
from django.utils import timezone

from projects.models.people import Organisation, User


class Role(models.TextChoices):
    PARTICIPANT = "participant"
    VALIDATOR = "validator"
    OBSERVER = "observer"


class Action(StrEnum):
    VIEW = "view"
    EDIT = "edit"  # the design, the data and the members
    REVIEW = "review"
    DISCUSS = "discuss"  # reply to findings


ROLES_THAT_MAY = {
    Action.VIEW: (Role.PARTICIPANT, Role.VALIDATOR, Role.OBSERVER),
    Action.EDIT: (Role.PARTICIPANT,),
    Action.REVIEW: (Role.VALIDATOR,),
    Action.DISCUSS: (Role.PARTICIPANT, Role.VALIDATOR),
}


class Membership(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", models.CASCADE, "memberships")
    user = models.ForeignKey(User, models.PROTECT, "memberships")
    role = models.CharField(max_length=20, choices=Role)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint("project", "user", name="one_role_in_a_project")]

    def __str__(self) -> str:
        return f"{self.user} as {self.role}"


class Invitation(models.Model):
    """An offer of a role in a project or, with no project, of an account. Only its token's hash is kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", models.CASCADE, "invitations", null=True, blank=True)
    role = models.CharField(max_length=20, choices=Role, blank=True)
    email = models.EmailField("e-mail address")
    organisation = models.ForeignKey(Organisation, models.PROTECT, "+", null=True, blank=True)
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    invited_by = models.ForeignKey(User, models.PROTECT, "+")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.email

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()
