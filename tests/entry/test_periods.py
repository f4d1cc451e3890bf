import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from methodologies.casefile import dump_document, parse_document
from projects.models import Project
from tests.cases import case_document, case_path, result_of, values_of
from tests.entry.pages import FormPage, boiler_project, client_of, stored
from tests.monitoring.factories import periods_of
from tests.projects.factories import make_user, participant_of

pytestmark = pytest.mark.django_db


def test_a_period_is_proposed_added_redated_and_deleted():
    project = boiler_project()
    client = client_of(participant_of(project))
    page = FormPage(client, reverse("entry:period-new", args=[project.pk]))
    assert (page.inputs["start"], page.inputs["end"]) == (["2015-04-01"], ["2015-12-31"])
    assert "Start on 2015-04-01" in page.send({"start": "2015-03-15"}).errors
    page.save()
    first, second = periods_of(project)
    FormPage(client, reverse("entry:period-edit", args=[second.pk])).save({"end": "2016-03-31"})
    assert "1 Apr 2015 to 31 Mar 2016" in FormPage(client, reverse("entry:periods", args=[project.pk])).text
    for period in (first, second):  # only the last can go
        client.post(reverse("entry:period-delete", args=[period.pk]))
    assert periods_of(project) == [first]


def test_a_case_file_is_imported_and_exported_to_the_same_figures():
    client, path = client_of(make_user()), case_path("am0042-01")
    client.post(reverse("entry:case-import"), {"case": SimpleUploadedFile(path.name, path.read_bytes())})
    project, expected = Project.objects.get(), result_of(case_document("am0042-01")).periods[0]
    for url in (
        reverse("entry:case-export", args=[project.pk]),
        reverse("entry:period-export", args=[periods_of(project)[0].pk]),
    ):
        response = client.get(url)
        assert response["Content-Disposition"].startswith("attachment")
        assert result_of(parse_document(response.content)).periods[0].figures == pytest.approx(
            expected.figures
        )


def test_a_case_that_names_a_file_needs_it_uploaded_too():
    client, url, document = client_of(make_user()), reverse("entry:case-import"), case_document("acm0009-01")
    component = document["components"][0]["id"]
    values_of(document, component)["FF_project"] = {"file": "logs/gas.csv", "column": "Gas", "unit": "Nm3"}

    def send(*files):
        case = SimpleUploadedFile("case.yaml", dump_document(document).encode())
        return client.post(url, {"case": case, "meter_files": files})

    assert "Upload it together with the case" in FormPage(client, url, send()).errors
    assert not Project.objects.exists()
    send(SimpleUploadedFile("gas.csv", b"Month,Gas\n2015-01,410\n2015-02,395\n"))
    assert stored(Project.objects.get(), f"{component}/FF_project") == {"2015-01": 410, "2015-02": 395}
