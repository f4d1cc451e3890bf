import uuid

from django.db import models
from django.utils import timezone

from projects.models import Project, User


class Notice(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, "notices")
    project = models.ForeignKey(Project, models.CASCADE, "notices")
    text = models.TextField()
    path = models.CharField(max_length=200, help_text="The page that it leads to.")
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True, blank=True)
    mailed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index("user", "read_at", name="unread_notices")]

    def __str__(self) -> str:
        return self.text
