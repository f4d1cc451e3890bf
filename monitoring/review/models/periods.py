from django.db import models
from django.utils import timezone

from monitoring.models import Period, Run, RunRecord
from monitoring.review.analysis.losses import Losses
from monitoring.review.models.submissions import Submission
from projects.models import User


class PeriodVersion(models.Model):
    """The content of a period's submission: the run that it pins for good."""

    submission = models.OneToOneField(
        Submission, models.PROTECT, primary_key=True, related_name="period_version"
    )
    period = models.ForeignKey(Period, models.PROTECT, "versions")
    run = models.ForeignKey(Run, models.PROTECT, "versions")
    record = models.ForeignKey(RunRecord, models.PROTECT, "+")  # so that the database keeps it too
    # From the run's result, so that a project's losses can be followed without reading each result.
    loss_taken = models.FloatField()
    own_loss = models.FloatField()
    loss_carried = models.FloatField()

    def __str__(self) -> str:
        return str(self.submission)

    @property
    def losses(self) -> Losses:
        return Losses(self.loss_taken, self.own_loss, self.loss_carried)


class Tick(models.Model):
    """A validator has checked an input of a version against its evidence."""

    submission = models.ForeignKey(Submission, models.PROTECT, "ticks")
    step_id = models.TextField()
    user = models.ForeignKey(User, models.PROTECT, "+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint("submission", "step_id", name="input_ticked_once")]

    def __str__(self) -> str:
        return self.step_id
