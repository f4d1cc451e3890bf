from django.db import models

from projects.models import Component, Project


class Worksheet(models.Model):
    """The answers of one assessment, in the forms of a case file. What follows from them is calculated."""

    class Kind(models.TextChoices):
        BASELINE = "baseline", "baseline and additionality"
        LIFETIME = "lifetime", "remaining lifetime"
        ESTIMATE = "estimate", "expected values"
        DESCRIPTION = "description", "description"

    project = models.ForeignKey(Project, models.CASCADE, "worksheets")
    component = models.ForeignKey(Component, models.CASCADE, "worksheets", null=True, blank=True)
    kind = models.CharField(max_length=20, choices=Kind)
    values = models.JSONField(default=dict, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint("component", "kind", name="component_worksheet_once"),
            models.UniqueConstraint(
                "project", "kind", condition=models.Q(component=None), name="project_worksheet_once"
            ),
        ]

    def __str__(self) -> str:
        return f"The {self.get_kind_display()} of {self.component or 'the project'}"
