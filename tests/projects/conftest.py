import pytest

from tests.projects.factories import make_project, make_user


@pytest.fixture
def participant(db, client):
    """Signed in to `client`."""
    user = make_user()
    client.force_login(user)
    return user


@pytest.fixture
def project(participant):
    return make_project(participant, version="04.0")
