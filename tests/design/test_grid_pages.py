import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pytest import approx

from cdmportal.factors.drafts import draft_of
from cdmportal.factors.publishing import publish
from monitoring.grids.models import GridCalculation, PlantFile
from projects.models import Role
from projects.services import set_values
from tests.cases import case_document
from tests.design.examples import PLANTS
from tests.monitoring.factories import periods_of, project_from
from tests.projects.factories import add_member, make_administrator, participant_of

pytestmark = pytest.mark.django_db


def upload(client, url, text=PLANTS):
    return client.post(
        url,
        {"grid": "Island grid", "source": "Made up", "file": SimpleUploadedFile("plants.csv", text.encode())},
    )


def calculate(client, **options):
    usual = {"year": "2019", "method": "simple", "timing": "ex-ante", "weights": "first"}
    return client.post(PlantFile.objects.first().get_absolute_url(), usual | options)


def adopt(client, **options):
    assert calculate(client, **options).status_code == 302
    calculation = GridCalculation.objects.first()
    return calculation, client.post(reverse("grids:adopt", args=[calculation.pk]), follow=True)


@pytest.fixture
def project(client):
    project = project_from(case_document("am0042-01", EF_grid=None))
    client.force_login(participant_of(project))
    year = periods_of(project)[0].start.year
    project.year = str(year)
    project.plants = re.sub(r"\b201\d\b", lambda found: str(int(found[0]) - 2019 + year), PLANTS)
    upload(client, reverse("grids:project-list", args=[project.pk]), project.plants)
    return project


@pytest.mark.parametrize(("timing", "operating"), [("ex-ante", 18200 / 18000), ("0", 6400 / 7000)])
def test_a_project_takes_a_calculated_factor_and_its_derivation_leads_back(
    client, project, timing, operating
):
    calculation, page = adopt(client, year=project.year, timing=timing)
    assert "has taken this factor" in page.text
    steps = periods_of(project)[0].run.result.derivation.values()
    (step,) = (each for each in steps if each.source and calculation.ref in each.source.refs)
    assert step.value == approx((operating + 0.7) / 2)
    result = client.get(periods_of(project)[0].get_absolute_url(), {"step": step.id})
    assert calculation.get_absolute_url() in result.text


def test_the_lag_stays_the_same_and_a_disallowed_margin_is_not_taken(client, project):
    adopt(client, year=project.year, timing="0")
    assert "lag must stay the same" in adopt(client, year=project.year, timing="1")[1].text
    upload(
        client,
        reverse("grids:project-list", args=[project.pk]),
        PLANTS.replace("yes,no,2500", "yes,no,50000"),
    )
    assert "cannot be used" in adopt(client)[1].text


def test_slips_show_on_the_form_and_store_nothing(client, project):
    page = upload(
        client, reverse("grids:project-list", args=[project.pk]), PLANTS + "2019,Oil,,,no,no,many,5"
    )
    assert "Row 11, column generation_mwh" in page.text
    assert "needs a file of hourly figures" in calculate(client, year=project.year, method="dispatch").text
    assert (PlantFile.objects.count(), GridCalculation.objects.count()) == (1, 0)


def test_a_projects_tables_are_for_its_members_alone(client, project):
    calculate(client, year=project.year)
    calculation = GridCalculation.objects.get()
    urls = [calculation.get_absolute_url(), calculation.plant_file.get_absolute_url()]
    client.force_login(make_administrator())
    assert [client.get(url).status_code for url in urls] == [404, 404]
    assert "Island grid" not in client.get(reverse("grids:list")).text
    client.force_login(add_member(project, Role.OBSERVER))
    assert [client.get(url).status_code for url in urls] == [200, 200]
    assert calculate(client, year=project.year).status_code == 403


def test_an_administrator_publishes_a_factor_and_a_projects_derivation_leads_back(client, project):
    client.force_login(administrator := make_administrator())
    upload(client, reverse("grids:list"), project.plants)
    url = client.get(calculate(client, year=project.year, timing="0").url).context["publishing_url"]
    calculation = GridCalculation.objects.get()
    assert repr(calculation.combined_margin) in client.get(url).text
    assert client.post(url, dict(parse_qsl(urlsplit(url).query)) | {"confirmed": "on"}).status_code == 302
    publish(administrator, draft_of(administrator))

    client.force_login(user := participant_of(project))
    set_values(user, project, changes={"grid": "island-grid"})
    period = periods_of(project)[0]
    (step,) = (each for each in period.run.result.derivation.values() if each.symbol == "EF_grid,y")
    assert step.value == calculation.combined_margin
    assert calculation.get_absolute_url() in client.get(period.get_absolute_url(), {"step": step.id}).text
    assert client.get(calculation.get_absolute_url()).status_code == 200
    assert upload(client, reverse("grids:list")).status_code == 403
