import pytest

from monitoring.jobs.runner import drain
from tests.api.calling import Caller
from tests.design.examples import FUEL_SWITCH, PLANTS
from tests.design.portal import DESCRIPTION, REDUCTION_PER_GJ, boiler_case
from tests.monitoring.factories import project_from
from tests.projects.factories import add_member, make_project, participant_of
from tests.reports.reading import docx_text


@pytest.fixture
def project(db):
    return project_from(boiler_case())


def test_from_the_worksheets_to_a_validated_design_and_a_change(api, here, project):
    assert api("GET", here + "design/")["checks"]
    api("POST", here + "design/submit/", {}, status=409)
    assert api("GET", here + "design/export/?file=estimate.xlsx", status=409)["code"] == "not-ready"
    for kind, component, values in (
        ("baseline", "boiler", FUEL_SWITCH),
        ("estimate", "boiler", {"FF_project": "100 TJ"}),
        ("description", "", DESCRIPTION),
    ):
        api("PATCH", here + "worksheet/", {"kind": kind, "component": component, "values": values})
        worksheet = api("GET", here + f"worksheet/?kind={kind}&component={component}")
        assert (
            worksheet["values"].keys() == values.keys() <= {each["key"] for each in worksheet["parameters"]}
        )
    (conclusion,) = api.list(here + "conclusions/")
    assert conclusion["verdict"] == "additional" and conclusion["tables"][0]["rows"]
    api("GET", here + "design/export/?file=baseline.xlsx", status=400)
    workbook = api.workbook(here + "design/export/?file=baseline.xlsx&component=boiler")
    assert pytest.approx(conclusion["steps"][-1]["value"]) in workbook
    assert api("GET", here + "estimate/")["result"]["ER"] == pytest.approx(7 * 100_000 * REDUCTION_PER_GJ)

    submission = here + f"submissions/{api('POST', here + 'design/submit/', {})['id']}/"
    validator = Caller(add_member(project, "validator"))
    for position in range(len(validator("POST", submission + "start-review/")["warnings"])):
        validator("POST", submission + "acknowledge/", {"position": position})
    validator("POST", submission + "verify/", {"opinion": "It meets the methodology."})
    drain()
    assert api("PATCH", here, {"values": {"NCV_NG": "37 MJ/Nm3"}}, status=409)["code"] == "frozen"

    period = here + f"periods/{api.list(here + 'periods/')[1]['id']}/"
    assert api("GET", period + "achievement/")["needs_remark"]
    api("PUT", period + "remark/", {"text": "A cold year."})
    assert not api("GET", period + "achievement/")["needs_remark"]
    api("POST", here + "design/change/", {"reason": "Another gas", "applies_from": "2017-01-01"})
    api("PATCH", here, {"values": {"NCV_NG": "37 MJ/Nm3"}})
    api("PATCH", here + "worksheet/", {"kind": "description", "values": {"location": "Elsewhere"}})
    api(
        "PATCH",
        here + "worksheet/",
        {"kind": "estimate", "component": "boiler", "values": {"FF_project": "1 TJ"}},
    )
    difference = {"name": "Project › NCV_NG", "before": "36 MJ/Nm3", "after": "37 MJ/Nm3"}
    assert difference in api("GET", here + "design/")["differences"]
    assert "Elsewhere" in docx_text(api("GET", here + "design/export/?file=document.docx"))

    snapshot_id = api("GET", submission)["snapshot"]
    assert api.list(here + "design/versions/")[0]["snapshot"] == snapshot_id
    snapshot, frozen = api("GET", here + f"design/snapshots/{snapshot_id}/"), f"snapshot={snapshot_id}"
    assert snapshot["design"]["values"]["NCV_NG"] == "36 MJ/Nm3"
    assert api("GET", here + f"worksheet/?kind=description&{frozen}")["values"] == DESCRIPTION
    assert "A made-up town" in docx_text(api("GET", here + f"design/export/?file=document.docx&{frozen}"))
    first_year = pytest.approx(100_000 * REDUCTION_PER_GJ)
    assert snapshot["estimates"][0]["ER"] == first_year
    assert first_year in api.workbook(here + f"design/export/?file=estimate.xlsx&{frozen}")
    other = make_project(api.token.user)
    api("GET", f"projects/{other.pk}/estimate/?{frozen}", status=404)

    api("DELETE", here + "design/change/")
    assert api("GET", here)["values"]["NCV_NG"] == "36 MJ/Nm3"


def test_a_project_that_is_registered_elsewhere_is_renewed(api, here):
    api("POST", here + "design/registration/", {"registration": "Made up, 1", "registered_on": "2014-12-01"})
    renewal = {"reason": "The baseline holds.", "end": "2029-12-31"}
    assert api("POST", here + "design/renewal/", renewal, status=400)["details"][0]["place"] == "end"
    assert api("POST", here + "design/renewal/", renewal | {"end": "2028-12-31"})["is_renewal"]
    assert api("GET", here + "design/")["crediting_periods"][1] == {
        "start": "2022-01-01",
        "end": "2028-12-31",
    }


def test_a_grid_factor_from_a_table_of_plants(db):
    project = project_from("am0042-03")
    api, here = Caller(participant_of(project)), f"projects/{project.pk}/"
    form = {"grid": "Island", "source": "Made up", "file": ("plants.csv", PLANTS.encode())}
    table = api.upload(here + "plant-tables/", form)
    factor = api("POST", here + f"plant-tables/{table['id']}/calculate/", {"year": "2019", "ex_ante": True})
    assert api("GET", here + f"grid-factors/{factor['id']}/")["result"]["OM"] == pytest.approx(18200 / 18000)
    assert api("GET", here + f"plant-tables/{table['id']}/file/") == PLANTS.encode()
    export = here + f"grid-factors/{factor['id']}/export/?file="
    assert pytest.approx(factor["combined_margin"]) in api.workbook(export + "workbook.xlsx")
    assert "no hourly file" in api("GET", export + "hourly", status=404)["message"]
    (listed,) = api.list(here + "grid-factors/")
    api("POST", here + f"grid-factors/{listed['id']}/adopt/", {"reason": "Our own grid"})
    assert api("GET", here)["values"]["EF_grid"]["ref"].endswith(factor["id"])
