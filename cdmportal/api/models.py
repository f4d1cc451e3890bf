import uuid

from django.db import models
from django.utils import timezone

from projects.models import Project, User


class Token(models.Model):
    """Acts as its user, in every project of theirs or in one. Only the hash of its secret is kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, "tokens")
    name = models.CharField(max_length=200)
    project = models.ForeignKey(Project, models.CASCADE, "+", null=True, blank=True)
    read_only = models.BooleanField(default=False)
    # Or whoever stole a token could keep a way in after it is revoked.
    made_by = models.ForeignKey("self", models.CASCADE, "+", null=True, blank=True, editable=False)
    secret_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()
