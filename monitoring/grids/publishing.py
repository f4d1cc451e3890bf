"""Offering a calculated factor as a default. The pages of the default tables do the publishing."""

from urllib.parse import urlencode

from django.urls import reverse
from django.utils.text import slugify

from methodologies.design.grid.ledger import FACTOR_UNIT
from methodologies.design.grid.uses import PUBLISHED_TABLE
from monitoring.grids.adoption import describe
from monitoring.grids.models import GridCalculation


def publishing_url(calculation: GridCalculation) -> str:
    """The form for a new row of the published factors, filled in."""
    return f"{reverse('factors:add', args=[PUBLISHED_TABLE])}?{urlencode(proposed_row(calculation))}"


def proposed_row(calculation: GridCalculation) -> dict[str, object]:
    """For the year that the factor serves."""
    plant_file = calculation.plant_file
    return {
        "key": slugify(plant_file.grid)[:100],
        "name": plant_file.grid,
        "value": calculation.combined_margin,
        "unit": FACTOR_UNIT,
        "valid_from": f"{calculation.serves}-01-01",
        "valid_to": f"{calculation.serves}-12-31",
        "source": f"{describe(calculation)}. Plants: {plant_file.source} ({calculation.ref})",
        "reason": f"Calculated from {plant_file.name}",
    }
