import pytest

from tests.projects.factories import make_component, make_project, participant_of


@pytest.fixture
def project(db):
    project = make_project(values={"NCV_NG": "36 MJ/Nm3"}, applicability={"heat_only": {"answer": True}})
    make_component(
        project, name="Steam boiler", fuel="residual-fuel-oil", efficiency_option="A", eff_project="90 %"
    )
    return project


@pytest.fixture
def user(project):
    return participant_of(project)
