"""Plant tables and what is calculated from them. Their figures never change."""

import uuid
from typing import Any

from django.db import models
from django.urls import reverse

from methodologies.design.grid.plants import DataYear
from projects.models import Project, User

REF_KIND = "grid-calculation"


class PlantFile(models.Model):
    """With no project it is the administrators' own, and everyone who is signed in may read it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, "plant_files", null=True, blank=True)
    grid = models.CharField(max_length=100)
    source = models.CharField(max_length=200)
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    date_order = models.CharField(max_length=3, blank=True)
    years = models.JSONField(help_text="Those that it has plants for, the earliest first.")
    created_by = models.ForeignKey(User, models.PROTECT, "+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.grid

    def get_absolute_url(self) -> str:
        return reverse("grids:plant-file", args=[self.pk])


class GridCalculation(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    plant_file = models.ForeignKey(PlantFile, models.CASCADE, "calculations")
    year = models.CharField("latest year of data", max_length=10)
    method = models.CharField(max_length=20)
    ex_ante = models.BooleanField()
    lag = models.PositiveSmallIntegerField()
    combined_margin = models.FloatField()
    adopted_for = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="The year for which the project took it, ex post."
    )
    hourly_name = models.CharField(max_length=200, blank=True, help_text="The file of loads or dispatch.")
    hourly_sha256 = models.CharField(max_length=64, blank=True)
    result = models.JSONField(help_text="As `cdmportal grid-factor --json` prints it.")
    created_by = models.ForeignKey(User, models.PROTECT, "+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        timing = "ex ante" if self.ex_ante else f"ex post for {self.serves}"
        return f"Data of {self.year}, {self.method.replace('-', ' ')} operating margin, {timing}"

    def get_absolute_url(self) -> str:
        return reverse("grids:calculation", args=[self.pk])

    @property
    def ref(self) -> str:
        return f"{REF_KIND}:{self.pk}"

    @property
    def serves(self) -> int:
        """The calendar year in which its data end, plus the lag."""
        return DataYear.parse(self.year).period.end.year + self.lag

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [check for check in self.result["checks"] if check["severity"] == "error"]
