"""The conditions under which AM0042 applies, and its project boundary."""

from methodologies.engine.conditions import AnyComponent, Is
from methodologies.engine.declarations import BoundarySource, Question

_CITE = "AM0042, Applicability"
_UNLESS_REGISTERED = "Not counted if the whole plantation lies in registered A/R projects."

QUESTIONS = (
    Question(
        "new_plant",
        "Is it a new grid-connected plant, fired mainly with renewable biomass from a dedicated plantation?",
        _CITE,
    ),
    Question("no_power_before", "Was the site without any power generation before the project?", _CITE),
    Question(
        "grid_identified",
        "Can the grid's boundaries be identified, and is information on it available?",
        _CITE,
    ),
    Question("short_storage", "Is biomass stored for at most one year?", _CITE),
    Question("new_plantation", "Is the plantation newly established, to supply this project alone?", _CITE),
    Question(
        "no_chemical_processing",
        "Is the plantation's biomass burnt without chemical processing? It may be dried or cut.",
        _CITE,
    ),
    Question(
        "soil_carbon",
        "Does site preparation avoid lasting losses of soil carbon, whose stocks would fare worse without "
        "the project?",
        _CITE,
    ),
    Question("direct_planting", "Is the land planted by direct planting or seeding?", _CITE),
    Question("regeneration", "After harvest, does it regrow by direct planting or natural sprouting?", _CITE),
    Question("no_grazing", "Is the plantation kept free of grazing?", _CITE),
    Question("no_irrigation", "Is the plantation grown without irrigation?", _CITE),
    Question(
        "degraded_land",
        "Was the land severely degraded, so that it would not otherwise have been farmed or forested?",
        _CITE,
    ),
    Question(
        "grid_baseline",
        "Would the electricity most plausibly have come from existing or new plants of the grid?",
        _CITE,
    ),
    Question(
        "feedstock_user_known",
        "For residues that would have been feedstock (B5), can their former user be identified throughout, "
        "and its substitute fuels monitored?",
        _CITE,
        AnyComponent("biomass", Is("origin", "residue") & Is("scenario", "B5")),
    ),
)

BOUNDARY = (
    BoundarySource("baseline", "Grid electricity", ("CO2",), "Leaving out CH4 and N2O credits less."),
    BoundarySource("project", "Fuel burnt on site", ("CO2",)),
    BoundarySource(
        "project", "Burning biomass", ("CH4",), "Its CO2 is taken to leave carbon pools unchanged."
    ),
    BoundarySource("project", "Transporting biomass", ("CO2",)),
    BoundarySource("project", "Electricity used on site", ("CO2",)),
    BoundarySource("project", "Fuel burnt on the plantation", ("CO2",), _UNLESS_REGISTERED),
    BoundarySource("project", "Making fertilizer", ("CO2", "CH4", "N2O"), _UNLESS_REGISTERED),
    BoundarySource("project", "Applying fertilizer", ("N2O",), _UNLESS_REGISTERED),
    BoundarySource("project", "Field burning", ("CH4", "N2O"), _UNLESS_REGISTERED),
    BoundarySource("leakage", "Residues diverted from other users", ("CO2",), "Unless leakage is ruled out."),
)
