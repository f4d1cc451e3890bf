from playwright.sync_api import expect

from tests.engine.boiler import boiler
from tests.monitoring.factories import project_from
from tests.projects.factories import make_administrator
from tests.support.browser import assert_accessible, sign_in


def test_an_administrator_corrects_previews_and_publishes_a_default(page):
    project = project_from(boiler())
    sign_in(page, make_administrator())
    page.goto("/admin/methodologies/defaultfactor/?table__exact=upstream-tool")
    page.get_by_role("link", name="Natural gas", exact=True).click()
    page.get_by_label("Value").fill("19,4")
    page.get_by_label("Reason").fill("Read from the tool")
    assert_accessible(page)
    page.get_by_role("button", name="Add to my draft").click()
    page.get_by_role("button", name="Preview the effect").click()
    expect(page.get_by_role("cell", name="400.00")).to_be_visible(timeout=20_000)
    assert_accessible(page)
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("have been recalculated")).to_be_visible(timeout=20_000)
    assert project.periods.get().run.creditable == 400
    page.goto("/defaults/upstream-tool/")
    expect(page.get_by_role("cell", name="Read from the tool")).to_be_visible()
    assert_accessible(page)
