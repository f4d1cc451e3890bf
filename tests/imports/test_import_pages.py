from django.urls import reverse
from playwright.sync_api import expect

from tests.imports.helpers import TWO, boiler_project, stored
from tests.projects.factories import participant_of
from tests.support.browser import PHONE, assert_accessible, assert_fits_width, sign_in


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_upload_answer_import_correct_and_undo(page):
    project = boiler_project()
    sign_in(page, participant_of(project))
    page.goto(reverse("imports:new", args=[project.pk]))
    assert_accessible(page)

    def send(text):
        page.get_by_label("Meter file").set_input_files(
            {"name": "gas.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )
        press(page, "Upload and preview")

    send("%PDF-1.7")
    expect(page.get_by_text("This file is a PDF")).to_be_visible()
    send("Date;Boiler 2;<b>Note</b>\n01.01.2015;1.204,5;a\n01.02.2015;980;b")
    page.get_by_label("Unit for Boiler 2").fill("Nm3")
    expect(page.get_by_text("may be 1 February 2015 or 2 January 2015")).to_be_visible()
    page.get_by_label("Order within a date").select_option("dmy")
    press(page, "Update preview")
    expect(page.get_by_text("2,184.5").first).to_be_visible()
    expect(page.locator(".chart svg:visible")).to_be_visible()
    expect(page.get_by_role("columnheader", name="<b>Note</b>")).to_be_visible()
    assert_accessible(page)

    # A change that was not previewed is not imported.
    page.get_by_label("Unit for Boiler 2").fill("m3")
    press(page, "Import")
    expect(page.get_by_text("Check the new preview")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_text("2 readings were stored")).to_be_visible()
    assert stored(project, TWO) == [1204.5, 980]

    page.set_viewport_size(PHONE)
    page.get_by_role("link", name="Upload another").click()
    page.get_by_label("Or paste cells").fill("Date\tBoiler 2\t<b>Note</b>\n01.02.2015\t890\tb")
    press(page, "Upload and preview")
    expect(page.get_by_text("1 stored reading would be replaced")).to_be_visible()
    assert_fits_width(page)
    press(page, "Import")
    expect(page.get_by_text("Give the reason")).to_be_visible()
    page.get_by_label("Why are stored readings replaced?").fill("Digits swapped")
    press(page, "Import")
    expect(page.get_by_text("1 stored reading was replaced")).to_be_visible()
    assert stored(project, TWO) == [1204.5, 890]
    assert_accessible(page)
    assert_fits_width(page)

    page.get_by_label("Why undo it?").fill("The first was right")
    press(page, "Undo this import")
    expect(page.get_by_text("This import was undone")).to_be_visible()
    assert stored(project, TWO) == [1204.5, 980]
