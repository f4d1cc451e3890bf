from datetime import timedelta

import pytest
from django.core import serializers
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect
from rest_framework.throttling import SimpleRateThrottle

from cdmportal.api.models import Token
from cdmportal.api.resources.cases import EXAMPLE
from cdmportal.api.tokens import create_token
from projects.models import AuditEntry, User
from tests.api.calling import Caller
from tests.projects.factories import make_project, make_user, participant_of
from tests.support.browser import PHONE, assert_accessible, assert_fits_width, sign_in

pytestmark = pytest.mark.django_db


@pytest.fixture
def user():
    return make_user()


def test_only_the_hash_of_a_token_is_kept(user):
    api = Caller(user)
    assert api("GET", "")["email"] == user.email
    assert Token.objects.get().last_used_at
    assert api.secret[4:] not in serializers.serialize(
        "json", [*Token.objects.all(), *AuditEntry.objects.all()]
    )


@pytest.mark.parametrize(
    "end_it",
    [
        lambda api: api("DELETE", "tokens/current/"),
        lambda api: Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1)),
        lambda api: User.objects.update(is_active=False),
    ],
    ids=["revoked", "expired", "user switched off"],
)
def test_a_token_stops_working(user, end_it):
    api = Caller(user)
    end_it(api)
    assert api("GET", "projects/", status=401)["code"] == "authentication-failed"


def test_a_token_for_one_project_reaches_no_other(project, here):
    user = participant_of(project)
    other = make_project(user, name="Other")
    api = Caller(user, project=other)
    assert [each["name"] for each in api.list("projects/")] == ["Other"]
    assert api.list("periods/") == []
    api("GET", here, status=404)
    api("GET", f"projects/{other.pk}/periods/{project.periods.get().pk}/", status=404)
    for path in ("notices/", "programmes/", "review-queue/"):
        api("GET", path, status=403)
    api("POST", "projects/import/", EXAMPLE, status=403)
    assert api("PATCH", f"projects/{other.pk}/", {"name": "Renamed"})["name"] == "Renamed"


def test_a_token_makes_none_that_reaches_further_or_lasts_longer(user):
    own, other = make_project(user), make_project(user)
    maker, unrelated = Caller(user, project=own, days=30), Caller(user)
    maker("POST", "tokens/", {"name": "Wider", "project": str(other.pk)}, status=404)
    issued = maker("POST", "tokens/", {"name": "Logger", "days": 365}, status=201)
    assert issued["token"]["expires_at"] == maker("GET", "")["token"]["expires_at"]
    made = Caller(secret=issued["secret"])
    assert [each["id"] for each in made.list("projects/")] == [str(own.pk)]
    made("POST", "tokens/", {"name": "Another"}, status=403)
    Caller(user, read_only=True)("POST", "tokens/", {"name": "Writer"}, status=403)
    with pytest.raises(PermissionDenied):
        create_token(user, name="Wider", project=other, made_by=maker.token)

    assert [each["name"] for each in maker.list("tokens/")] == ["Logger"]
    maker("DELETE", f"tokens/{unrelated.token.pk}/", status=404)
    assert len(unrelated.list("tokens/")) == 4


def test_revoking_a_stolen_token_ends_those_that_it_made(user):
    stolen = Caller(user)
    made = Caller(secret=stolen("POST", "tokens/", {"name": "Way back"})["secret"])
    made("DELETE", f"tokens/{stolen.token.pk}/", status=404)
    Caller(user)("DELETE", f"tokens/{stolen.token.pk}/")
    made("GET", "", status=401)


def test_a_user_changes_their_name_and_nothing_else(user):
    api = Caller(user)
    api("PUT", "profile/", {"name": "Engineer", "is_administrator": True}, status=400)
    assert api("PUT", "profile/", {"name": "Engineer"})["name"] == api("GET", "")["name"] == "Engineer"


def test_a_token_that_only_reads_may_still_calculate(user):
    project, api = make_project(user), Caller(user, read_only=True)
    assert api("PATCH", f"projects/{project.pk}/", {"name": "New"}, status=403)["code"] == "permission-denied"
    assert api("POST", "calculate/", EXAMPLE)["periods"][0]["ER"] > 0


def test_a_session_needs_its_csrf_token_and_a_token_opens_no_page(user):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(user)
    assert browser.get("/api/v1/").json()["token"] is None
    assert browser.post("/api/v1/projects/import/", EXAMPLE, "application/json").status_code == 403
    assert Caller(user).client.get("/tokens/").status_code == 302


def test_calls_are_throttled_and_costly_ones_sooner(user, monkeypatch):
    monkeypatch.setattr(SimpleRateThrottle, "THROTTLE_RATES", {"user": "3/min", "costly": "1/min"})
    api = Caller(user)
    api("POST", "calculate/", EXAMPLE)
    assert api("POST", "calculate/", EXAMPLE, status=429)["code"] == "throttled"
    api("GET", "")
    assert 0 < int(api.client.get("/api/v1/")["Retry-After"]) <= 60
    Caller(make_user())("GET", "")


def test_making_using_and_revoking_a_token_in_the_browser(new_page, user):
    project, page = make_project(user), new_page(PHONE)
    sign_in(page, user)
    page.goto("/tokens/")
    page.get_by_label("Name").fill("<b>Logger</b>")
    page.get_by_label("Limited to").select_option(label=project.name)
    page.get_by_role("button", name="Make the token").click()
    headers = {"authorization": f"Bearer {page.get_by_label('Your new token').input_value()}"}
    expect(page.get_by_role("cell", name="<b>Logger</b>", exact=True)).to_be_visible()
    assert_accessible(page)
    assert_fits_width(page)
    assert Client().get("/api/v1/", headers=headers).json()["token"]["project"] == str(project.pk)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("no longer works")).to_be_visible()
    assert Client().get("/api/v1/", headers=headers).status_code == 401


def test_the_docs_are_served_locally_and_can_try_a_call(page, user):
    sign_in(page, user)
    page.goto("/api/docs/")
    page.get_by_role("heading", name="Case files").click()
    page.get_by_text("Calculate case", exact=True).wait_for()
    assert_accessible(page)
    page.get_by_text("Calculate case", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("creditable")
