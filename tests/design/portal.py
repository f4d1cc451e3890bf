"""A made-up fuel switch in the portal, at each stage on its way to validation."""

from monitoring.review import submissions
from monitoring.validation.services import submit_design
from projects.assessments import services
from projects.models import Role
from tests.design.examples import FUEL_SWITCH
from tests.monitoring.factories import project_from
from tests.projects.factories import add_member, participant_of

DESCRIPTION = {
    "purpose": "A boiler now burns gas.",
    "location": "A made-up town",
    "monitoring": "The plant's engineer",
}
# For each GJ of gas: oil of the same energy at 77.4 t/TJ, less gas at 56.1 t/TJ.
REDUCTION_PER_GJ = 0.0774 - 0.0561


def boiler_case():
    values = {
        "fuel": "residual-fuel-oil",
        "EF_CO2": "77.4 tCO2/TJ",
        "EF_upstream": "50 tCO2e/TJ",
        "efficiency_option": "B",
        "eff_baseline": "90 %",
        "eff_project": "90 %",
        "FF_project": {"unit": "GJ", "readings": {"2015": 100000, "2016": 120000}},
    }
    return {
        "format": 1,
        "name": "Made-up brewery",
        "methodology": "ACM0009",
        "crediting_period": {"start": "2015-01-01", "end": "2021-12-31"},
        "values": {"NCV_NG": "36 MJ/Nm3", "EF_NG": "56.1 tCO2/TJ"},
        "components": [{"id": "boiler", "kind": "element_process", "name": "Steam boiler", "values": values}],
        "periods": [{"start": f"{year}-01-01", "end": f"{year}-12-31"} for year in (2015, 2016)],
    }


def assessed_project():
    project = project_from(boiler_case())
    user = participant_of(project)
    services.set_baseline_answers(user, project, component="boiler", changes=FUEL_SWITCH)
    services.set_expected_values(user, project, component="boiler", changes={"FF_project": "100 TJ"})
    services.set_description(user, project, changes=DESCRIPTION)
    return project


def accept(submission):
    validator = add_member(submission.project, Role.VALIDATOR)
    submissions.start_review(validator, submission)
    for position in range(len(submission.warnings)):
        submissions.acknowledge_warning(validator, submission, position=position)
    return submissions.verify(validator, submission, opinion="It meets the methodology.")


def validated_project():
    project = assessed_project()
    accept(submit_design(participant_of(project), project))
    return project
