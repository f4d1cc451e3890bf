from django.db import models
from django.utils import timezone

from monitoring.models import Period
from monitoring.review.models import Submission


class Narrative(models.Model):
    """The report's text as it is being written. A lasting section that is absent follows the period before."""

    period = models.OneToOneField(Period, models.CASCADE, primary_key=True, related_name="narrative")
    texts = models.JSONField(default=dict, help_text="By the key of each section.")

    def __str__(self) -> str:
        return f"Narrative of period {self.pk}"


class SubmittedNarrative(models.Model):
    """The whole text as it was submitted. The database refuses to change it."""

    submission = models.OneToOneField(Submission, models.PROTECT, primary_key=True, related_name="narrative")
    texts = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"Narrative of submission {self.pk}"


class SealedArchive(models.Model):
    """The one archive of a verified version. The database refuses to change it."""

    submission = models.OneToOneField(Submission, models.PROTECT, primary_key=True, related_name="archive")
    digest = models.CharField(max_length=64, help_text="SHA-256 of its manifest.")
    path = models.CharField(max_length=200, help_text="In the portal's storage.")
    sealed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Archive {self.digest[:12]}"
