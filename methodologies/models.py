"""The default tables, as administrators keep them."""

from dataclasses import fields
from typing import Any

from django.db import models

from methodologies.engine.factors import FactorRow
from methodologies.shipped import TABLES

ROW_FIELDS = tuple(field.name for field in fields(FactorRow))


def table_choices() -> list[tuple[str, str]]:
    return [(key, table.title) for key, table in TABLES.items()]


class DefaultFactor(models.Model):
    """One row of a default table. Rows with the same table and key never overlap in time."""

    table = models.CharField(max_length=40, choices=table_choices)
    key = models.CharField(
        max_length=100, help_text="The name by which case files and equations find the row."
    )
    name = models.CharField(max_length=200)
    value = models.FloatField()
    lower = models.FloatField("lower limit", null=True, blank=True, help_text="Of the 95 % range.")
    upper = models.FloatField("upper limit", null=True, blank=True)
    unit = models.CharField(max_length=60, blank=True)
    source = models.CharField(max_length=500, help_text="The publication, with its table or paragraph.")
    valid_from = models.DateField(null=True, blank=True, help_text="Empty for no first day.")
    valid_to = models.DateField(null=True, blank=True, help_text="Empty for no last day.")
    confirmed = models.BooleanField(default=True, help_text="Someone has checked it against the publication.")
    attributes = models.JSONField(default=dict, blank=True)
    is_edited = models.BooleanField("changed here", default=False, editable=False)
    revision = models.PositiveIntegerField(default=0, editable=False)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = "default value"
        ordering = ["table", "key", models.F("valid_from").asc(nulls_first=True)]
        indexes = [models.Index(fields=["table", "key"])]
        constraints = [
            models.CheckConstraint(
                name="default_factor_ends_after_start",
                condition=models.Q(valid_to__gte=models.F("valid_from")),
                violation_error_message="The last day of validity is before the first.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.table})"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.revision += 1
        super().save(*args, **kwargs)

    def as_row(self) -> FactorRow:
        return FactorRow(**{name: getattr(self, name) for name in ROW_FIELDS})
