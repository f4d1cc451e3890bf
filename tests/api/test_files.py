import io
from zipfile import ZipFile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from monitoring.jobs.runner import drain
from tests.reports.reading import docx_text


def test_a_meter_file_is_mapped_imported_and_undone(api, here):
    content = b"Month,North,South\n2013-04,410000,5\n2013-05,395000,6\n"
    form = {"file": SimpleUploadedFile("gas.csv", content)}
    upload = here + f"imports/{api('POST', here + 'imports/', form, content_type=MULTIPART_CONTENT)['id']}/"
    mapping = [{"series": "boiler-1/FF_project", "column": "North", "unit": "Nm3"}]
    draft = api("PUT", upload + "mapping/", {"mapping": mapping})
    assert [(each["total"], each["added"]) for each in draft["preview"]] == [(805000, 2)]
    api("POST", upload + "confirm/", {"version": draft["version"] - 1}, status=409)
    api("POST", upload + "confirm/", {"version": draft["version"]}, status=202)
    drain()
    readings = here + "readings/?series=boiler-1/FF_project&interval=2013-04/2013-05"
    assert [each["value"] for each in api.list(readings)] == [410000, 395000]
    assert api("GET", upload + "file/") == content
    assert api("POST", upload + "undo/", {"reason": "Another boiler's"})["state"] == "undone"
    assert api.list(readings) == []


def test_a_period_is_exported_with_its_narrative(api, here, project):
    period = here + f"periods/{project.periods.get().pk}/"
    api("PATCH", period + "narrative/", {"texts": {"description": "Two boilers burn gas."}})
    assert api.list(period + "narrative/")[0]["text"] == "Two boilers burn gas."
    assert "Two boilers burn gas." in docx_text(api("GET", period + "export/?file=report.docx"))
    assert any(
        "manifest" in name
        for name in ZipFile(io.BytesIO(api("GET", period + "export/?file=archive.zip"))).namelist()
    )
    summary = openpyxl.load_workbook(
        io.BytesIO(api("GET", period + "export/?file=workbook.xlsx")), data_only=True
    )["Summary"]
    figures = [cell for row in summary.values for cell in row if isinstance(cell, float)]
    assert all(pytest.approx(credit["ER"]) in figures for credit in api.list("credits/"))
    assert [credit["creditable"] for credit in api.list("credits/")] == [1800, 2152]


def test_a_file_is_sent_whatever_the_client_says_it_accepts(api, here, project):
    address = f"/api/v1/{here}periods/{project.periods.get().pk}/export/?file=report.pdf"
    assert api.client.get(address, headers={"accept": "application/pdf"}).getvalue().startswith(b"%PDF")
