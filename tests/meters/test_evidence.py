import hashlib
from datetime import date
from zoneinfo import ZoneInfo

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from methodologies.engine.calendar import Period
from methodologies.engine.errors import InputError, Place
from monitoring import files
from monitoring.meters.cases import import_records, with_records
from monitoring.meters.evidence import attach_evidence, held_files, withdraw_evidence
from monitoring.meters.links import attach_url
from projects.design import Design
from projects.models import Role
from tests.projects.factories import add_member, make_administrator, make_project, participant_of

PAGE = b"<html><script>alert(1)</script>"
NAMED = {"name": "lab.html", "sha256": hashlib.sha256(PAGE).hexdigest()}


def attach(user, project, **fields):
    return attach_evidence(user, project, **{"file": PAGE, "name": "lab.html", "key": "NCV_NG"} | fields)


def test_the_case_names_evidence_until_it_is_withdrawn(user, project):
    evidence = attach(user, project)
    assert attach(user, project) == evidence
    attach(user, project, key="", question="heat_only")
    document = with_records(project, Design(project).document())
    assert document["values"]["NCV_NG"] == {"value": "36 MJ/Nm3", "evidence": [NAMED]}
    assert document["applicability"]["heat_only"] == {"answer": True, "evidence": [NAMED]}
    withdraw_evidence(user, evidence)
    assert with_records(project, Design(project).document())["values"]["NCV_NG"] == "36 MJ/Nm3"


@pytest.mark.parametrize(("month", "is_named"), [(2, False), (3, True), (4, False)])
def test_evidence_for_a_reading_goes_only_with_its_time(user, project, month, is_named):
    attach(user, project, interval="2015-03")
    span = Period(date(2015, month, 1), date(2015, month, 28)).span(ZoneInfo("UTC"))
    assert ("lab.html" in str(with_records(project, Design(project).document(), span))) is is_named


def test_it_is_served_only_to_members_and_only_as_a_download(client, user, project):
    url = attach(user, project).get_absolute_url()
    assert client.get(url).status_code == 302
    client.force_login(make_administrator())
    assert client.get(url).status_code == 404
    client.force_login(add_member(project, Role.OBSERVER))
    response = client.get(url)
    assert response.getvalue() == PAGE
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == 'attachment; filename="lab.html"'


def test_naming_the_hash_of_another_projects_file_does_not_give_the_file(client, user, project):
    attach(user, project)
    other = make_project()
    outsider = participant_of(other)
    import_records(outsider, other, {"values": {"NCV_NG": {"value": "36 MJ/Nm3", "evidence": [NAMED]}}})
    named = other.evidence.get()
    client.force_login(outsider)
    assert (client.get(named.get_absolute_url()).status_code, held_files(other)) == (404, set())
    assert attach(outsider, other) == named
    assert client.get(named.get_absolute_url()).getvalue() == PAGE


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"file": b""}, "file"),
        ({"file": b"x" * 101}, "file"),
        ({"interval": "March"}, "interval"),
        ({"key": "gwp_set", "interval": "2015"}, "interval"),
        ({"key": "", "question": "unheard_of"}, "question"),
        ({"key": ""}, "key"),
    ],
)
def test_bad_evidence_is_refused_at_its_field(user, project, monkeypatch, fields, place):
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    with pytest.raises(InputError) as refusal:
        attach(user, project, **fields)
    assert (refusal.value.place, project.evidence.count()) == (place, 0)


def test_a_file_that_was_cut_short_is_stored_again():
    digest = hashlib.sha256(b"whole file").hexdigest()
    default_storage.save(f"files/{digest[:2]}/{digest}", ContentFile(b"who"))
    stored = files.store_file(b"whole file", "C:\\scans\\a\r\nb.pdf")
    with files.open_file(stored.sha256) as file:
        assert (stored.name, file.read()) == ("ab.pdf", b"whole file")


@pytest.mark.parametrize(("back", "followed"), [("/portfolio/", True), ("//example.org/", False)])
def test_the_form_returns_only_to_a_page_of_the_portal(client, user, project, back, followed):
    client.force_login(user)
    form = {
        "subject": "boiler-1/FF_project",
        "interval": "2015-01",
        "file": SimpleUploadedFile("bill.pdf", b"x"),
    }
    response = client.post(attach_url(project, Place("boiler-1", "FF_project"), back=back), form)
    assert response.url == (back if followed else reverse("meters:evidence", args=[project.pk]))
    assert project.evidence.get().place == Place("boiler-1", "FF_project")
