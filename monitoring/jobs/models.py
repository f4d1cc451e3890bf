from django.db import models
from django.utils import timezone


class Priority(models.IntegerChoices):
    INTERACTIVE = 0, "Someone is waiting"
    BACKGROUND = 10, "Background"


class Job(models.Model):
    """One request to bring a subject up to date.

    Requests are only ever inserted, so that writers never wait for each other here. A worker settles all
    the waiting requests for a subject with one run.
    """

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=50)
    key = models.CharField(max_length=200)
    batch = models.CharField(max_length=200, blank=True)
    priority = models.SmallIntegerField(choices=Priority, default=Priority.INTERACTIVE)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    # Waiting: not before this. Running: the end of the lease. Done or failed: when it ended.
    due_at = models.DateTimeField(default=timezone.now)
    steps_done = models.PositiveBigIntegerField(default=0)
    steps_total = models.PositiveBigIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["state", "priority", "id"], name="job_queue"),
            models.Index(fields=["kind", "key", "state"], name="job_subject"),
            models.Index(fields=["batch"], name="job_batch"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "key"], condition=models.Q(state="running"), name="job_runs_alone"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def pending(self) -> bool:
        return self.state in (self.State.WAITING, self.State.RUNNING)

    @property
    def failed(self) -> bool:
        return self.state == self.State.FAILED

    @property
    def percent(self) -> int:
        if self.state == self.State.DONE:
            return 100
        return 100 * self.steps_done // self.steps_total if self.steps_total else 0
