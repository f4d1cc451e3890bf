"""Made-up plant tables and assessments."""

from datetime import date

from methodologies.design.baseline.assessment import assess
from methodologies.design.baseline.procedures import procedure_for
from methodologies.design.grid.combined_margin import Options, calculate_grid_factor
from methodologies.design.grid.plants import DataYear
from methodologies.engine.calendar import Period
from methodologies.library import find_methodology
from methodologies.shipped import shipped_factors
from monitoring.plantfiles import read_plant_table

HEADER = "year,plant,unit,commissioned,must_run,cdm,generation_mwh,emissions_t"
PLANTS = f"""{HEADER}
2017,Coal,,,no,no,5000,5500
2017,Hydro,,,yes,no,3000,0
2018,Coal,,,no,no,6000,6300
2018,Hydro,,,yes,no,3000,0
2019,Coal,,,no,no,6000,6000
2019,Coal,2,2016-05-01,no,no,1500,1350
2019,Gas,,2018-03-01,no,no,1000,400
2019,Hydro,,,yes,no,2500,0
2019,Wind,,2019-01-15,yes,yes,500,0
"""

FUEL_SWITCH = {
    "current_credible": True,
    "other_fuel_credible": False,
    "other_fuel_why_not": "No biomass is sold in the region.",
    "later_credible": True,
    "current_law": "lawful",
    "project_law": "lawful",
    "later_law": "lawful",
    "barriers_found": False,
    "currency": "EUR",
    "discount_rate": "10 %",
    "years": 10,
    "output": "90000 GJ",
    "current_efficiency": "90 %",
    "current_fuel_price": 200,
    "current_fuel_energy": "40 GJ",
    "current_handling": 15000,
    "current_maintenance": 20000,
    "project_equipment": 300000,
    "project_construction": 60000,
    "project_installation": 40000,
    "project_efficiency": "90 %",
    "project_fuel_price": 6,
    "project_handling": 0,
    "project_maintenance": 10000,
    "project_residual_value": 50000,
    "later_year": 4,
    "later_residual_value": 150000,
    "credits": "2000 tCO2e",
    "credit_price": 80,
    "survey": "Breweries of the province, in a made-up register",
    "similar_found": False,
}

POWER_PLANT = {
    "renewable_credible": False,
    "renewable_why_not": "The site has no wind or water.",
    "fossil_credible": False,
    "fossil_why_not": "The owner is a forestry company.",
    "grid_credible": True,
    "project_law": "lawful",
    "grid_law": "lawful",
    "barriers_found": False,
    "comparison": "irr",
    "currency": "USD",
    "benchmark": "14 %",
    "years": 15,
    "output": "50 GWh",
    "tariff": 60,
    "project_equipment": 12e6,
    "project_construction": 2e6,
    "project_installation": 1e6,
    "project_efficiency": "25 %",
    "project_fuel_price": 1.25,
    "project_price_growth": {"value": "1 %", "source": "A made-up outlook"},
    "project_handling": 1e5,
    "project_maintenance": 3e5,
    "project_residual_value": 1e6,
    "credits": "40000 tCO2e",
    "credit_price": 25,
    "survey": "A made-up register of power plants",
    "similar_found": False,
}


def grid_factor(text, year="2019", **options):
    table, _ = read_plant_table(text.encode(), shipped_factors())
    return calculate_grid_factor(table, Options(year=DataYear.parse(year), **options), shipped_factors())


def assessed(methodology, values, **changes):
    values = {key: value for key, value in (values | changes).items() if value is not None}
    crediting = Period(date(2015, 1, 1), date(2021, 12, 31))
    return assess(procedure_for(find_methodology(methodology)), values, crediting, shipped_factors())


def reasoning(assessment):
    return " ".join(reason for _, reason in assessment.reasons)
