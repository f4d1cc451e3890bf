"""The files of a calculated grid factor."""

from django.http import FileResponse, Http404

from methodologies.design.grid.workbook import grid_workbook
from monitoring.files import download_response
from monitoring.grids.models import GridCalculation
from projects.downloads import download


def workbook(calculation: GridCalculation) -> FileResponse:
    title = f"Grid factor of {calculation.plant_file}, {calculation.year}"
    return download(grid_workbook(title, calculation.result), title)


def hourly_file(calculation: GridCalculation) -> FileResponse:
    if not calculation.hourly_sha256:
        raise Http404("This calculation used no hourly file.")
    return download_response(calculation.hourly_sha256, calculation.hourly_name)
