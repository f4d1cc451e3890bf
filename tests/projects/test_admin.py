import re

import pytest
from django.contrib import admin
from django.test import Client

from projects import audit, invitations
from projects.models import SITE_CHAIN, AuditEntry, User
from tests.projects.factories import PASSWORD, make_administrator


@pytest.fixture
def administrator(db):
    client = Client()
    client.force_login(make_administrator())
    return client


def test_no_page_of_the_admin_reveals_a_project(administrator, participant, project):
    issued = invitations.invite(
        participant, project, email="new@example.org", role="observer", organisation="Bank"
    )
    pending = invitations.invite(
        participant, project, email="pending@example.org", role="observer"
    ).invitation
    invitations.create_account(issued.invitation, name="Observer", password=PASSWORD)
    shown = []
    for model in admin.site._registry:
        base = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        rows = model._default_manager.all()[:8]
        for url in [base, *(f"{base}{row.pk}/{page}/" for row in rows for page in ("change", "delete"))]:
            shown.append(administrator.get(url).text)
    everything = "".join(shown)
    assert "Opened the account new@example.org" in everything
    for secret in (project.name, str(project.pk), pending.email, "Joined as", participant.password):
        assert secret not in everything
    assert administrator.get(f"/admin/projects/organisation/?projects={project.pk}").status_code == 400
    assert administrator.get(f"/projects/{project.pk}/audit/").status_code == 404


def test_an_administrator_cannot_take_over_an_account(administrator, participant):
    form = {"name": "Renamed", "email": "taken@example.org", "password": "x", "is_active": "on"}
    administrator.post(f"/admin/projects/user/{participant.pk}/change/", form)
    changed = User.objects.get(pk=participant.pk)
    assert (changed.name, changed.email, changed.password) == (
        "Renamed",
        participant.email,
        participant.password,
    )
    entry = AuditEntry.objects.get(chain=SITE_CHAIN)
    assert entry.before == {"name": "Participant", "organisation": participant.organisation.name}
    assert entry.after == {"name": "Renamed", "organisation": None}
    assert not {"account", "mfa", "auth"} & {model._meta.app_label for model in admin.site._registry}


def test_an_administrator_invites_to_an_account_with_no_project(administrator):
    page = administrator.post("/admin/projects/invitation/add/", {"email": "new@example.org"}, follow=True)
    link = re.search(r"/invitations/[\w-]{40,}/", page.text)[0]
    Client().post(link, {"name": "Participant", "password": PASSWORD, "password_again": PASSWORD})
    user = User.objects.get(email="new@example.org")
    assert user.check_password(PASSWORD) and not user.is_staff and not user.memberships.exists()
    assert not list(audit.find_faults())
