import uuid
from typing import Any, ClassVar, Self

from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.db.models import Exists, F, OuterRef

from projects.models.members import ROLES_THAT_MAY, Action, Membership, Role
from projects.models.people import Organisation, User


class ProjectQuerySet(models.QuerySet["Project"]):
    def allowing(self, user: User | AnonymousUser, action: Action = Action.VIEW) -> Self:
        """The projects in which the user may do this, each with the user's `role`. All access starts here."""
        if not isinstance(user, User) or not user.is_active:
            return self.none()
        projects = self.filter(memberships__user=user, memberships__role__in=ROLES_THAT_MAY[action])
        if action is Action.REVIEW and user.organisation_id:
            colleagues = Membership.objects.filter(
                project=OuterRef("pk"), role=Role.PARTICIPANT, user__organisation=user.organisation_id
            )
            projects = projects.filter(~Exists(colleagues)).exclude(organisation=user.organisation_id)
        return projects.annotate(role=F("memberships__role"))


class Project(models.Model):
    """`values` and `applicability` hold what a case file holds under those keys."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200)
    organisation = models.ForeignKey(Organisation, models.PROTECT, "projects", null=True, blank=True)
    methodology = models.CharField(max_length=40)
    version = models.CharField(max_length=20)
    timezone = models.CharField(max_length=64, default="UTC")
    crediting_start = models.DateField()
    crediting_end = models.DateField()
    values = models.JSONField(default=dict, blank=True)
    applicability = models.JSONField(default=dict, blank=True)
    revision = models.PositiveBigIntegerField(
        default=0, help_text="Rises with each change of design or data."
    )
    wizard_step = models.CharField(
        max_length=20, blank=True, help_text="Where the wizard resumes; empty once it is finished."
    )
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar = ProjectQuerySet.as_manager()

    role: str  # set by `allowing`

    class Meta:
        ordering = ["name", "created_at"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(crediting_end__gte=F("crediting_start")), name="crediting_period_in_order"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/projects/{self.pk}/"  # an app above this one serves the page

    @property
    def is_draft(self) -> bool:
        return bool(self.wizard_step)

    @property
    def may_edit(self) -> bool:
        """For templates, on a project that came from `allowing`."""
        return self.role in ROLES_THAT_MAY[Action.EDIT]


class Component(models.Model):
    """An element process, a vehicle group, a chiller and so on. `key` is its `id` in a case file."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, "components")
    key = models.CharField(max_length=100)
    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=200, blank=True)
    values = models.JSONField(default=dict, blank=True)
    position = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["position", "key"]
        constraints = [models.UniqueConstraint("project", "key", name="component_key_once")]

    def __str__(self) -> str:
        return self.name or self.key

    def as_document(self) -> dict[str, Any]:
        named = {"name": self.name} if self.name else {}
        return {"id": self.key, "kind": self.kind, **named, "values": dict(self.values)}
