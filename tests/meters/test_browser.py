from playwright.sync_api import expect

from tests.support.browser import PHONE, assert_accessible, assert_fits_width, sign_in


def test_from_an_empty_register_to_a_downloaded_certificate(page, user, project):
    sign_in(page, user)
    page.goto(f"/projects/{project.pk}/meters/")
    page.get_by_role("link", name="Add a meter").click()
    page.get_by_label("What it measures").select_option(label="Steam boiler: Gas burnt")
    page.get_by_label("Serial number").fill("GM-1")
    page.get_by_label("Permitted error").fill("1,5")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Calibrated on").fill("2014-12-01")
    page.get_by_label("Valid until").fill("2015-11-30")
    certificate = {"name": "certificate.pdf", "mimeType": "application/pdf", "buffer": b"Made up"}
    page.get_by_label("Certificate", exact=True).set_input_files(certificate)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Calibration ran out on 30 Nov 2015")).to_be_visible()
    expect(page.get_by_text("1.5 %")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("link", name="Evidence", exact=True).click()
    page.set_viewport_size(PHONE)
    assert_fits_width(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="certificate.pdf").click()
    assert download.value.path().read_bytes() == b"Made up"
