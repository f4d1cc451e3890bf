"""Chromium against a live server and a real Celery worker.

`page` is a Playwright page whose `goto` takes a path; `new_page()` opens another, for a second user.
A script error, a breach of the content security policy or a server error fails the test.
"""

import os

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from tests.support.tools import find_program

LAPTOP = {"width": 1366, "height": 800}
PHONE = {"width": 390, "height": 844}
PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def browser():
    program = find_program(
        "Chromium",
        os.environ.get("TEST_CHROMIUM", "chromium"),
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    )
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch:
        # Playwright keeps an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        with sync_playwright() as playwright:
            yield playwright.chromium.launch(
                executable_path=program, args=["--disable-gpu", "--disable-quic"]
            )


@pytest.fixture
def browser_errors():
    """What has gone wrong in the test's pages. A test that means to cause an error clears it."""
    return []


@pytest.fixture
def new_page(browser, live_server, worker, browser_errors):
    contexts = []

    def note_console(message):
        # Replies such as 404 and 409 are logged too; note_response picks the ones that are faults.
        if message.type == "error" and not message.text.startswith(("Failed to load", "Response Status")):
            browser_errors.append(f"{message.text} at {message.location['url']}")

    def note_response(response):
        if response.status >= 500 or (response.status == 404 and settings.STATIC_URL in response.url):
            browser_errors.append(f"{response.status} from {response.url}")

    def open_page(viewport=LAPTOP):
        context = browser.new_context(base_url=live_server.url, viewport=viewport, reduced_motion="reduce")
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note_console)
        context.on("response", note_response)
        context.on("weberror", lambda event: browser_errors.append(str(event.error)))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not browser_errors


@pytest.fixture
def page(new_page):
    return new_page()


def sign_in(page, user, password=None):
    """Signs in through the form if there is a password; otherwise, and faster, by a session cookie."""
    if password is None:
        client = Client()
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        cookie = {"name": name, "value": client.cookies[name].value, "domain": "localhost", "path": "/"}
        page.context.add_cookies([cookie])
        return
    page.goto("/accounts/login/")
    page.locator("[name=login]").fill(user.email)
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.locator("[name=password]").press("Enter")


def assert_accessible(page):
    """axe finds no serious or critical violation on the page as it stands."""
    found = [
        f"{violation['id']}: {violation['help']}: {[node['html'][:150] for node in violation['nodes'][:3]]}"
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert not found, "\n".join([page.url, *found])


def assert_fits_width(page):
    """The page does not scroll sideways."""
    excess = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    assert excess <= 0, f"{page.url} is {excess} px wider than the window"
