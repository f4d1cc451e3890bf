import json

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from monitoring.jobs.models import Job
from monitoring.jobs.runner import drain
from projects.models import User
from tests.api.calling import Caller
from tests.design.examples import PLANTS
from tests.projects.factories import make_administrator, make_user


@pytest.fixture
def admin(db):
    return Caller(make_administrator())


def test_an_account_is_moved_promoted_and_switched_off(admin):
    user = make_user()
    api, path = Caller(user), f"site/users/{user.pk}/"
    assert "Add it first" in admin("PATCH", path, {"organisation": "Bank"}, status=400)["message"]
    bank = admin("POST", "site/organisations/", {"name": "Bank"}, status=201)
    assert "already" in admin("POST", "site/organisations/", {"name": "BANK"}, status=400)["message"]
    admin("PATCH", path, {"organisation": "bank", "is_administrator": True})
    admin("PUT", f"site/organisations/{bank['id']}/", {"name": "Savings bank"})
    assert [each["name"] for each in api.list("site/organisations/?search=bank")] == ["Savings bank"]
    assert admin.list("site/users/?search=savings") == [admin("GET", path)]

    admin("PATCH", path, {"is_active": False})
    api("GET", "", status=401)
    changes = admin.list("site/audit/?event=user.changed")
    assert [each["after"] for each in changes] == [
        {"is_staff": True, "organisation": "Bank"},
        {"is_active": False},
    ]


def test_an_administrator_takes_over_no_account_and_keeps_their_own(admin):
    user, own = make_user(), f"site/users/{admin.token.user_id}/"
    for key in ("email", "password"):
        admin("PATCH", f"site/users/{user.pk}/", {key: "taken@example.org"}, status=400)
    for key in ("is_active", "is_administrator"):
        admin("PATCH", own, {key: False}, status=400)

    for person in User.objects.all():
        TOTP.activate(person, generate_totp_secret())
    admin("DELETE", own + "second-factor/", status=403)
    admin("DELETE", f"site/users/{user.pk}/second-factor/")
    assert Authenticator.objects.get().user == admin.token.user


def test_administration_tells_nothing_of_a_project(admin, api, here, project):
    invited = api("POST", here + "invitations/", {"email": "pending@example.org", "role": "observer"})
    api("POST", "tokens/", {"name": project.name, "project": str(project.pk)})
    api.upload(
        here + "plant-tables/", {"grid": "Island", "source": "Ours", "file": ("a.csv", PLANTS.encode())}
    )
    lists = ("users", "organisations", "invitations", "audit", "jobs", "plant-tables")
    shown = json.dumps([admin.list(f"site/{name}/") for name in lists])
    assert "Made an API token" in shown
    for secret in (project.name, project.pk, project.periods.get().pk, invited["email"], "Island"):
        assert str(secret) not in shown
    admin("DELETE", f"site/invitations/{invited['id']}/", status=404)
    (table,) = api.list(here + "plant-tables/")
    admin("GET", f"site/plant-tables/{table['id']}/file/", status=404)


def test_someone_is_invited_to_an_account(admin, client):
    invitation = admin("POST", "site/invitations/", {"email": "new@example.org"}, status=201)
    assert "new@example.org" in client.get(invitation["link"]).text
    assert [each["email"] for each in admin.list("site/invitations/")] == ["new@example.org"]
    admin("DELETE", f"site/invitations/{invitation['id']}/")
    assert client.get(invitation["link"]).status_code == 404


@pytest.mark.parametrize("who", ["participant", "administrator"])
def test_a_failed_calculation_is_told_and_tried_again(admin, api, here, project, who):
    result = here + f"periods/{project.periods.get().pk}/result/"
    api("PATCH", here, {"values": {"NCV_NG": "37 MJ/Nm3"}})
    Job.objects.filter(state="waiting").update(state="failed")
    refusal, (job,) = api("GET", result, status=409), admin.list("site/jobs/?state=failed")
    assert refusal["code"] == "calculation-failed" and f"job {job['id']}" in refusal["message"]
    retry = f"site/jobs/{job['id']}/retry/"
    api("POST", result + "retry/") if who == "participant" else admin("POST", retry)
    drain()
    assert api("GET", result)["ER"] > 0
    admin("POST", retry, status=409)


def test_the_sites_grid_factor_becomes_a_default_that_any_user_can_trace(admin):
    form = {"grid": "Island", "source": "Made up", "file": ("plants.csv", PLANTS.encode())}
    table = f"site/plant-tables/{admin.upload('site/plant-tables/', form)['id']}/"
    factor = admin("POST", table + "calculate/", {"year": "2019", "ex_ante": True})
    assert [each["id"] for each in admin.list("site/grid-factors/")] == [factor["id"]]
    (change,) = admin("POST", "factors/", factor["as_default"])["changes"]
    assert (change["key"], change["after"]["value"]) == ("island", factor["combined_margin"])

    user, path = Caller(make_user()), f"site/grid-factors/{factor['id']}/"
    assert user("GET", path) == factor
    assert user("GET", table + "file/") == PLANTS.encode()
    assert pytest.approx(factor["combined_margin"]) in user.workbook(path + "export/?file=workbook.xlsx")
