import re

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone

from methodologies.engine.errors import InputError
from projects import audit, invitations, members, services
from projects.changes import Conflict
from projects.models import Invitation, User
from tests.projects.factories import PASSWORD, add_member, make_user

NEW_ACCOUNT = {"name": "Validator", "password": PASSWORD, "password_again": PASSWORD}


def invite(participant, project, email="observer@example.org", role="observer", **more):
    return invitations.invite(participant, project, email=email, role=role, **more)


def test_a_link_creates_the_account_and_works_once(client, project, mailoutbox):
    form = {"email": "Validator@Example.org", "role": "validator", "organisation": "Verifying body"}
    page = client.post(f"/projects/{project.pk}/members/invite/", form, follow=True).text
    link = re.search(r"/invitations/[\w-]{40,}/", page)[0]
    assert link not in client.get(f"/projects/{project.pk}/members/").text
    assert not mailoutbox

    newcomer = Client()
    assert "too short" in newcomer.post(link, NEW_ACCOUNT | {"password": "a", "password_again": "a"}).text
    assert newcomer.post(link, NEW_ACCOUNT).url == project.get_absolute_url()
    assert newcomer.get(f"/projects/{project.pk}/members/").status_code == 200
    membership = project.memberships.get(user__email="validator@example.org")
    assert (membership.role, membership.user.organisation.name) == ("validator", "Verifying body")
    assert Client().get(link).status_code == 404
    assert not list(audit.find_faults())


def test_the_link_is_mailed_where_mail_is_configured(participant, project, settings, mailoutbox):
    settings.EMAIL_CONFIGURED = True
    issued = invite(participant, project)
    assert issued.was_mailed and mailoutbox[0].to == ["observer@example.org"]
    assert settings.SITE_URL.rstrip("/") + issued.path in mailoutbox[0].body


def test_a_link_never_resets_an_account_or_admits_another(participant, project):
    invitee, other, visitor = make_user("observer"), make_user("other"), Client()
    issued = invite(participant, project, invitee.email)
    assert "Sign in to accept" in visitor.post(issued.path, NEW_ACCOUNT).text
    visitor.force_login(other)
    assert "Sign out to accept" in visitor.post(issued.path).text
    with pytest.raises(PermissionDenied):
        invitations.accept_invitation(other, issued.invitation)
    assert project.memberships.count() == 1
    visitor.force_login(invitee)
    visitor.post(issued.path)
    assert project.memberships.get(user=invitee).role == "observer"


def test_links_lapse(participant, project):
    partner = add_member(project, "participant")
    replaced, revoked, expired = (invite(participant, project, f"{n}@example.org") for n in "aab")
    orphaned, live = invite(partner, project, "c@example.org"), invite(participant, project, "d@example.org")
    invitations.revoke_invitation(participant, revoked.invitation)
    Invitation.objects.filter(pk=expired.invitation.pk).update(expires_at=timezone.now())
    members.remove_member(participant, project.memberships.get(user=partner))
    found = [invitations.find_invitation(each.token) for each in (replaced, revoked, expired, orphaned, live)]
    assert found == [None, None, None, None, live.invitation]


def test_a_validator_must_be_independent(participant, project):
    with pytest.raises(InputError, match="takes part"):
        invite(participant, project, role="validator", organisation=participant.organisation.name.upper())

    colleague = make_user(organisation=participant.organisation)
    issued = invite(participant, project, colleague.email, "validator", organisation="Verifying body")
    with pytest.raises(InputError, match="takes part"):
        invitations.accept_invitation(colleague, issued.invitation)

    consultant = add_member(project, "participant")
    services.set_values(consultant, project, changes={"lng_share": 0})
    membership = members.change_role(participant, project.memberships.get(user=consultant), role="observer")
    with pytest.raises(InputError, match="has worked on this project"):
        members.change_role(participant, membership, role="validator")


def test_anyone_may_leave_but_the_last_participant(participant, project):
    observer, own = add_member(project, "observer"), project.memberships.get(user=participant)
    with pytest.raises(PermissionDenied):
        members.remove_member(observer, own)
    with pytest.raises(PermissionDenied):
        invite(observer, project)
    with pytest.raises(Conflict):
        members.remove_member(participant, own)
    with pytest.raises(Conflict):
        members.change_role(participant, own, role="observer")
    members.remove_member(observer, project.memberships.get(user=observer))
    assert list(project.memberships.all()) == [own]


def test_nobody_signs_up_uninvited(client, db):
    client.post("/accounts/signup/", {"email": "a@example.org", "password1": PASSWORD, "password2": PASSWORD})
    assert not User.objects.exists()
