import uuid
from typing import ClassVar, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from projects.models import Action, Project, User


class ProgrammeQuerySet(models.QuerySet["Programme"]):
    def allowing(self, user: User, action: Action = Action.VIEW) -> Self:
        """Those that the user coordinates, or in which they may do this in some activity."""
        activities = Activity.objects.filter(project__in=Project.objects.allowing(user, action).values("pk"))
        return self.filter(Q(coordinator=user) | Q(pk__in=activities.values("programme")))


class Programme(models.Model):
    """A programme of activities. It opens none of its projects to anyone who is not their member."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=200)
    coordinator = models.ForeignKey(User, models.PROTECT, "+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar = ProgrammeQuerySet.as_manager()

    class Meta:
        ordering = ["name", "created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("programmes:programme", args=[self.pk])


class Activity(models.Model):
    """A project's place in a programme. It has one at most, so no tonne is totalled twice."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="activity")
    programme = models.ForeignKey(Programme, models.PROTECT, "activities")

    class Meta:
        verbose_name_plural = "activities"

    def __str__(self) -> str:
        return f"{self.project} in {self.programme}"


class Batch(models.Model):
    """A line of the scrapping register: so many units handed out, or so many old ones scrapped."""

    class Kind(models.TextChoices):
        DISTRIBUTED = "distributed", "New equipment distributed"
        SCRAPPED = "scrapped", "Old equipment scrapped"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, "batches")
    kind = models.CharField(max_length=20, choices=Kind)
    date = models.DateField()
    units = models.PositiveIntegerField()
    reference = models.CharField(max_length=200)
    confirmed_by = models.CharField(max_length=200, blank=True)
    certificate = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-date", "reference"]
        verbose_name_plural = "batches"
        constraints = [models.UniqueConstraint("project", "kind", "reference", name="batch_reference_once")]

    def __str__(self) -> str:
        return f"{self.units:,} {self.kind} ({self.reference})"
