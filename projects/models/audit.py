import hashlib
import json
from datetime import UTC
from typing import Any

from django.db import models

from projects.models.people import User

SITE_CHAIN = "site"


class AuditChain(models.Model):
    """The end of one chain, which shows when entries have been cut off. It outlives its project."""

    name = models.CharField(primary_key=True, max_length=36)  # a project's or programme's id, or SITE_CHAIN
    length = models.PositiveBigIntegerField(default=0)
    digest = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.name


class AuditEntry(models.Model):
    """One change. The database refuses to update or delete it."""

    chain = models.ForeignKey(AuditChain, models.PROTECT, "entries")
    number = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, "+", null=True, blank=True)
    email = models.EmailField(blank=True)  # as it was at the time; empty for the portal itself
    role = models.CharField(max_length=20, blank=True)
    event = models.CharField(max_length=60)
    summary = models.TextField()
    # Text, since PostgreSQL's jsonb respells numbers, and the digest must hold on any database.
    before_json = models.TextField()
    after_json = models.TextField()
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["chain_id", "number"]
        verbose_name_plural = "audit entries"
        constraints = [models.UniqueConstraint("chain", "number", name="audit_number_once")]

    def __str__(self) -> str:
        return self.summary

    @property
    def before(self) -> Any:
        return json.loads(self.before_json)

    @property
    def after(self) -> Any:
        return json.loads(self.after_json)

    def digest_after(self, previous_digest: str) -> str:
        content = [
            previous_digest,
            self.chain_id,
            self.number,
            self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            str(self.user_id or ""),
            self.email,
            self.role,
            self.event,
            self.summary,
            self.before_json,
            self.after_json,
        ]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()
