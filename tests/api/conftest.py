import pytest

from tests.api.calling import Caller
from tests.monitoring.factories import project_from
from tests.projects.factories import participant_of


@pytest.fixture
def project(db):
    return project_from("acm0009-01")


@pytest.fixture
def api(project):
    return Caller(participant_of(project))


@pytest.fixture
def here(project):
    return f"projects/{project.pk}/"
