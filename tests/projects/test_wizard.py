from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from methodologies.engine.errors import InputError, Place
from projects import audit, changes, services
from projects.changes import Conflict
from projects.design import Design
from projects.models import Project
from projects.places import place_url, resume_url, step_url
from tests.projects.factories import add_member, make_component, make_project
from tests.projects.pages import Page

BASICS = {"name.value": "Kiln", "crediting_start.value": "2015-01-01", "crediting_end.value": "2021-12-31"}


@pytest.fixture
def draft(client, participant):
    Page(client, "/projects/new/ACM0009/").save(BASICS)
    return Project.objects.get()


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ({"name.value": ""}, "Fill this in"),
        ({"name.value": "x" * 201}, "200 characters"),
        ({"crediting_end.value": "2014-12-31"}, "before it starts"),
        ({"crediting_end.value": "31/12/2021"}, "not a date"),
        ({"timezone.value": "Mars/Olympus"}, "not known"),
    ],
)
def test_the_first_step_names_a_slip(client, participant, typed, advice):
    (error,) = Page(client, "/projects/new/ACM0009/").send(BASICS | typed).errors
    assert advice in error
    assert not Project.objects.exists()


def test_a_half_finished_draft_survives_sign_out(client, participant, draft):
    Page(client, resume_url(draft)).save({"applies-heat_only.value": "yes"})
    Page(client, step_url(draft, "values")).save({"NCV_NG.value": "36", "later": ""})
    client.logout()
    client.force_login(participant)
    draft.refresh_from_db()
    assert Page(client, resume_url(draft)).inputs["NCV_NG.value"] == ["36"]
    gaps = [gap.message for gap in Design(draft).gaps()]
    assert gaps == ["Answer 7 applicability questions.", "Add the project's element processes."]


def test_without_scripts_a_save_brings_up_the_fields_that_it_calls_for(client, draft):
    page = Page(client, f"/projects/{draft.pk}/design/add/element_process/")
    response = client.post(page.url, page.inputs | {"efficiency_option.value": "E"})
    assert response.url == place_url(draft, Place("element-process-1"))
    assert "boiler_class" in Page(client, response.url).asked


def test_a_deleted_project_leaves_its_log(client, draft, project):
    client.post(f"/projects/{draft.pk}/design/delete/")
    assert list(Project.objects.all()) == [project]
    assert audit.entries_of(draft).last().before["name"] == "Kiln"
    assert not list(audit.find_faults())


def test_a_link_leads_a_participant_to_the_field_and_others_to_its_row(client, project):
    services.set_values(None, project, changes={"NCV_NG": "36 MJ/Nm3"})
    make_component(project)
    places = [Place("", "density_NG"), Place("boiler-1", "eff_project")]  # no answer calls for the first
    for url in (place_url(project, place) for place in places):
        assert Page(client, url).tree.get_element_by_id(url.partition("#")[2]) is not None
    client.force_login(add_member(project, "validator"))
    row = client.get(place_url(project, places[1])).url
    assert "Missing" in Page(client, row).tree.get_element_by_id(row.partition("#")[2]).text_content()
    assert client.post(place_url(project, places[1])).status_code == 403


def test_components_get_keys_of_their_own(participant, project):
    names = ["Boiler 1", "Boiler 1", "Котёл", "=+/", "Project"]
    keys = [services.add_component(participant, project, kind="element_process", name=n).key for n in names]
    assert keys == ["boiler-1", "boiler-1-2", "котёл", "component", "project-2"]
    services.remove_component(participant, project.components.get(key="boiler-1-2"))
    assert (
        services.add_component(participant, project, kind="element_process", name="Boiler 1").key
        == "boiler-1-3"
    )
    with pytest.raises(InputError, match="repeated"):
        services.add_component(participant, project, kind="element_process", key="boiler-1")


def test_services_refuse_what_a_case_file_could_not_hold(participant, project):
    with pytest.raises(InputError, match="Did you mean NCV_NG"):
        services.set_values(participant, project, changes={"NCV_GN": "36 MJ/Nm3"})
    with pytest.raises(InputError, match="not a number"):
        services.set_values(participant, project, changes={"lng_share": float("nan")})
    services.set_values(participant, project, changes={"gas_region": "usa-canada"})
    with pytest.raises(InputError, match="gas_region"):
        services.update_project(participant, project, changes={"version": "5"})
    with pytest.raises(Conflict, match="gas_region"):
        services.set_values(participant, project, changes={"gas_region": None}, expected={})
    services.update_project(participant, project, changes={"crediting_end": date(2020, 12, 31)})
    assert (project.version, project.crediting_end.year, project.revision) == ("04.0", 2020, 2)


@pytest.mark.parametrize("tab", ["design", "members", "audit"])
def test_queries_do_not_grow_with_the_project(client, participant, project, tab):
    def queries():
        services.add_component(participant, project, kind="element_process", values={"fuel": "lignite"})
        add_member(project, "observer")
        with CaptureQueriesContext(connection) as captured:
            assert client.get(f"/projects/{project.pk}/{tab}/").status_code == 200
        return len(captured)

    assert queries() == queries()


def test_a_component_that_another_names_stays(participant):
    project = make_project(participant, methodology="AMS-III.C", version="11")
    buses = services.add_component(participant, project, kind="vehicle_group", name="Buses")
    diesel = services.add_component(participant, project, kind="fuel_use", values={"vehicles": "buses"})
    with pytest.raises(Conflict, match="still named by component fuel-use, vehicles"):
        services.remove_component(participant, buses)
    services.remove_component(participant, diesel)
    services.remove_component(participant, buses)
    assert not project.components.exists()


def test_a_field_burn_is_monitoring_data_of_its_days(participant, monkeypatch):
    project, seen = make_project(participant, methodology="AM0042", version="01"), []
    monkeypatch.setattr(changes, "_guards", [lambda change: seen.append((change.scope, change.days))])
    burn = services.add_component(participant, project, kind="field_burn", values={"date": date(2016, 3, 2)})
    services.update_component(participant, burn, changes={"date": "2014-09-12"})
    services.add_component(participant, project, kind="fertilizer")
    day, first_day = date(2016, 3, 2), project.crediting_start
    assert seen == [("data", (day, day)), ("data", (first_day, day)), ("design", None)]
