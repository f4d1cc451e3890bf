import uuid

from django.db import models
from django.urls import reverse
from django.utils import timezone

from monitoring.review.models.submissions import Submission
from projects.models import Project, Role, User


class Finding(models.Model):
    """It is raised on one version, and stays with all later versions of the same subject."""

    class Type(models.TextChoices):
        CAR = "CAR", "Corrective action request"
        CL = "CL", "Clarification request"
        FAR = "FAR", "Forward action request"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.PROTECT, "findings")
    submission = models.ForeignKey(Submission, models.PROTECT, "findings")
    type = models.CharField(max_length=3, choices=Type)
    number = models.PositiveIntegerField(help_text="Counts those of its type in the project.")
    step_id = models.TextField(blank=True, help_text="The step of the derivation that it is pinned to.")
    about = models.TextField(blank=True, help_text="What it is pinned to, in words, as that then stood.")
    text = models.TextField()
    raised_by = models.ForeignKey(User, models.PROTECT, "+")
    raised_at = models.DateTimeField(default=timezone.now)
    closed_by = models.ForeignKey(User, models.PROTECT, "+", null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["type", "number"]
        constraints = [models.UniqueConstraint("project", "type", "number", name="finding_number_once")]

    def __str__(self) -> str:
        return f"{self.type} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("review:finding", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.closed_at is None

    @property
    def is_blocking(self) -> bool:
        return self.is_open and self.type != self.Type.FAR


class Reply(models.Model):
    class Effect(models.TextChoices):
        CLOSED = "closed"
        REOPENED = "reopened"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    finding = models.ForeignKey(Finding, models.PROTECT, "replies")
    text = models.TextField()
    effect = models.CharField(max_length=10, choices=Effect, blank=True)
    author = models.ForeignKey(User, models.PROTECT, "+")
    role = models.CharField(max_length=20, choices=Role)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["at"]
        verbose_name_plural = "replies"

    def __str__(self) -> str:
        return f"Reply to {self.finding}"


class Attachment(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    reply = models.ForeignKey(Reply, models.PROTECT, "attachments")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("review:attachment", args=[self.pk])
