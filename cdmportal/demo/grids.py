"""A made-up grid, whose emission factor is calculated from its plants."""

from django.core.files.base import ContentFile

from cdmportal.demo.readings import SOURCE
from methodologies.design.grid.combined_margin import Options
from methodologies.design.grid.plants import DataYear
from monitoring.grids.adoption import adopt_factor
from monitoring.grids.services import calculate, import_plant_table
from projects.models import Project, User

_COLUMNS = "year,plant,commissioned,must_run,cdm,generation_mwh,emissions_t"
# Name, age in years, whether it must run, whether it is a CDM project, GWh a year, and t CO2/MWh.
_PLANTS = (
    ("Gorge hydro", 38, "yes", "no", 1900, 0),
    ("Harbour coal", 27, "no", "no", 4200, 1.04),
    ("Island diesel", 19, "no", "no", 350, 0.74),
    ("Estuary gas", 12, "no", "no", 1600, 0.47),
    ("Pithead coal", 9, "no", "no", 1500, 0.91),
    ("Ridge wind", 8, "yes", "yes", 240, 0),
    ("Junction gas", 7, "no", "no", 700, 0.39),
    ("Weir hydro", 6, "yes", "no", 130, 0),
    ("Peaking gas", 5, "no", "no", 160, 0.58),
    ("Plateau solar", 5, "yes", "no", 90, 0),
)


def fix_grid_factor(user: User, project: Project) -> None:
    """Ex ante, from the three years before the crediting period."""
    year = project.crediting_start.year - 1
    file = ContentFile(_plant_table(year), "made-up-plants.csv")
    plants = import_plant_table(user, project, grid="Valley grid (made up)", source=SOURCE, file=file)
    calculation = calculate(user, plants, options=Options(year=DataYear(year), ex_ante=True))
    adopt_factor(user, project, calculation=calculation)


def _plant_table(last_year: int) -> bytes:
    lines = [_COLUMNS]
    for year in range(last_year - 4, last_year + 1):  # the must-run share is shown over five years
        share = 1 - 0.03 * (last_year - year)
        for name, age, must_run, cdm, gwh, factor in _PLANTS:
            mwh = gwh * 1000 * share
            lines.append(
                f"{year},{name},{last_year - age}-06-01,{must_run},{cdm},{mwh:.0f},{mwh * factor:.0f}"
            )
    return "\n".join(lines).encode()
