from playwright.sync_api import expect

from monitoring.models import Period
from tests.monitoring.factories import enter, project_from
from tests.projects.factories import participant_of
from tests.support.browser import PHONE, assert_accessible, assert_fits_width, sign_in


def test_from_home_down_to_a_reading_that_then_changes(page):
    project = project_from("acm0009-01")
    run = Period.objects.get().run
    sign_in(page, participant_of(project))
    page.goto("/")
    assert_accessible(page)
    page.get_by_role("link", name="Check and submit").click()
    expect(page.locator("#totals")).to_contain_text(f"{run.ER:,.2f}")

    page.get_by_title("Project emissions, 2013").click()
    heading, inputs = page.locator("#derivation h3"), page.locator(".explorer-inputs")
    for label in (
        "Energy of the gas that all",
        "Energy of the gas that the process",
        "Gas burnt",
        "Gas burnt, 2013-01",
    ):
        link = inputs.get_by_role("link", name=label).first
        name = link.inner_text()
        link.click()
        expect(heading).to_contain_text(name)
    expect(heading).to_be_focused()
    expect(page.locator("#derivation .figure-value")).to_contain_text("640,000")

    page.clock.install()
    page.reload()  # the address holds the step
    enter(project, "boiler-1/FF_project", "Nm3", {"2013-01": 650000}, reason="Misread")
    page.clock.fast_forward(15_000)
    expect(page.locator("#derivation .figure-value")).to_contain_text("650,000")

    page.locator(".explorer-uses a").first.click()
    expect(page.locator(".equation").first).to_contain_text("650,000")
    assert_accessible(page)
    page.set_viewport_size(PHONE)
    assert_fits_width(page)
