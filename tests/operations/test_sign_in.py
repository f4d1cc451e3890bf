import re
import time

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client
from playwright.sync_api import expect

from tests.projects.factories import PASSWORD, make_administrator, make_user
from tests.support.browser import PHONE, assert_accessible, assert_fits_width, sign_in

pytestmark = pytest.mark.django_db


def try_password(client, user, password):
    return client.post("/accounts/login/", {"login": user.email.upper(), "password": password})


def is_signed_in(client):
    return "_auth_user_id" in client.session


def test_repeated_wrong_passwords_lock_the_right_one_out_too(client):
    user = make_user()
    for _ in range(5):
        try_password(client, user, "not the password")
    assert "Too many failed" in try_password(client, user, PASSWORD).text
    assert not is_signed_in(client)
    try_password(client, make_user(), PASSWORD)
    assert is_signed_in(client)


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(client, mailoutbox):
    user = make_user()
    for address in ("nobody@example.org", user.email):
        reply = client.post("/accounts/password/reset/", {"email": address}, follow=True)
        assert "Look for the link" in reply.text
    (message,) = mailoutbox
    link = re.search(r"http\S+", message.body)[0]
    form = client.get(link).url
    assert "too short" in client.post(form, {"password1": "k3!x", "password2": "k3!x"}).text
    new = "another made-up password"
    assert "is changed" in client.post(form, {"password1": new, "password2": new}, follow=True).text
    assert "no longer works" in client.get(link, follow=True).text
    try_password(client, user, new)
    assert is_signed_in(client)


def test_nobody_signs_up_unasked_or_changes_their_own_address(client):
    form = {"email": "stranger@example.org", "password1": PASSWORD, "password2": PASSWORD}
    assert "by invitation" in client.post("/accounts/signup/", form).text
    assert not is_signed_in(client)
    client.force_login(make_user())
    assert client.get("/accounts/email/").status_code == 404


def test_the_admin_has_no_sign_in_form_of_its_own(client):
    response = client.post("/admin/login/", {"username": make_administrator().email, "password": PASSWORD})
    assert response.url.startswith("/accounts/login/")
    assert not is_signed_in(client)


def test_error_pages_say_what_to_do(client, monkeypatch):
    assert "ask them to invite you" in client.get("/no-such-page/").text
    assert "CDMPORTAL_URL" in client.get("/accounts/login/", headers={"host": "elsewhere.example"}).text
    assert "has expired" in Client(enforce_csrf_checks=True).post("/accounts/login/").text
    monkeypatch.setattr("allauth.account.forms.LoginForm.__init__", lambda *_, **__: 1 / 0)
    response = Client(raise_request_exception=False).get("/accounts/login/")
    assert response.status_code == 500
    assert f"<code>{response['X-Request-ID']}</code>" in response.text


def test_two_factor_sign_in_from_setting_up_to_a_recovery_code(new_page):
    user, page = make_user(), new_page(PHONE)

    def check_page(heading):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
        assert_fits_width(page)
        assert_accessible(page)

    def give_code(code):
        page.locator("[name=code]").fill(code)
        with page.expect_navigation():
            page.locator("[name=code]").press("Enter")

    page.goto("/accounts/login/")
    check_page("Sign in")
    sign_in(page, user, PASSWORD)
    page.goto("/accounts/2fa/")
    page.get_by_role("link", name="Set up").click()
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Confirm").click()
    check_page("Set up two-factor sign-in")
    give_code(format_hotp_value(hotp_value(page.locator("#totp-key").inner_text(), int(time.time()) // 30)))
    check_page("Recovery codes")
    recovery_code = page.locator("#recovery-codes li").first.inner_text()

    page.context.clear_cookies()
    sign_in(page, user, PASSWORD)
    give_code("not a code")
    expect(page.get_by_text("Incorrect code")).to_be_visible()
    give_code(recovery_code)
    page.goto("/accounts/2fa/")
    expect(page.get_by_role("link", name="Turn off")).to_be_visible()
