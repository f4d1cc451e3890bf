import pytest

from tests.api.calling import Caller
from tests.monitoring.factories import project_from
from tests.projects.factories import add_member, make_project, make_user, participant_of

pytestmark = pytest.mark.django_db


def test_a_programme_lists_only_the_callers_own_projects():
    user = make_user()
    api, own, other = Caller(user), make_project(user), make_project(user)
    programme = f"programmes/{api('POST', 'programmes/', {'name': 'Boilers'})['id']}/"
    for project in (own, other):
        api("PUT", programme + f"projects/{project.pk}/")
    assert len(api("GET", programme)["projects"]) == 2
    assert Caller(add_member(own, "observer"))("GET", programme)["projects"] == [str(own.pk)]

    api("DELETE", programme + f"projects/{own.pk}/")
    renamed = api("PUT", programme, {"name": "Kilns"})
    assert (renamed["name"], renamed["projects"]) == ("Kilns", [str(other.pk)])
    api("DELETE", programme + f"projects/{other.pk}/")
    api("DELETE", programme)
    assert api.list("programmes/") == []


def test_credits_are_listed_and_exported_for_a_programme(api, project):
    programme = api("POST", "programmes/", {"name": "Boilers"})["id"]
    assert api.list(f"credits/?programme={programme}") == []
    api("PUT", f"programmes/{programme}/projects/{project.pk}/")
    assert [each["creditable"] for each in api.list(f"credits/?programme={programme}")] == [1800, 2152]
    assert {project.name, 1800, 2152} < set(api.workbook(f"credits/export/?programme={programme}"))


def test_only_confirmed_scrapping_counts():
    project = project_from("ams-iii-c-02")
    api, register = Caller(participant_of(project)), f"projects/{project.pk}/scrapping/"
    batch = {"kind": "distributed", "date": "2015-01-01", "units": 900, "reference": "Note 1"}
    assert api("POST", register, batch | {"date": "2099-01-01"}, status=400)["details"][0]["place"] == "date"
    mistake = api("POST", register, batch | {"reference": "Note 2"})
    api("DELETE", register + f"{mistake['id']}/")
    assert [api("POST", register, batch)] == api.list(register)
    first = api("POST", register, batch | {"kind": "scrapped", "units": 860, "reference": "Receipt 1"})
    second = api("POST", register, batch | {"kind": "scrapped", "units": 30, "reference": "Receipt 2"})
    api(
        "POST",
        register + f"{first['id']}/confirm/",
        {"confirmed_by": "A made-up auditor", "certificate": "C-1"},
    )
    totals = {"distributed": 900, "scrapped": 860, "unconfirmed": 30, "shortfall": 40}
    assert api("GET", register + "totals/") == totals
    Caller(add_member(project, "validator"))("POST", register + f"{second['id']}/confirm-as-validator/")
    assert api("GET", register + "totals/")["shortfall"] == 10


def test_the_planner_gives_the_smallest_sample_that_reaches_ten_per_cent():
    api = Caller(make_user())
    plan = api("GET", "sample-size/?mean=100&deviation=30&response=50")
    # With Student's t, 1.706 × 30 / √27 = 9.85, and 1.708 × 30 / √26 = 10.05.
    assert (plan["size"], plan["to_approach"]) == (27, 54)
    assert {"size": 27, "percent": pytest.approx(9.85, abs=0.01)} in plan["precisions"]
    for query in ("mean=inf&deviation=1", "mean=0&deviation=1", "mean=1&deviation=1&response=0.8"):
        api("GET", f"sample-size/?{query}", status=400)
