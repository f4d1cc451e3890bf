import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from monitoring.jobs.runner import drain
from tests.api.calling import Caller
from tests.design.examples import FUEL_SWITCH, PLANTS
from tests.design.portal import DESCRIPTION, REDUCTION_PER_GJ, boiler_case
from tests.monitoring.factories import project_from
from tests.projects.factories import add_member, participant_of


@pytest.fixture
def project(db):
    return project_from(boiler_case())


def test_from_the_worksheets_to_a_validated_design_and_a_change(api, here, project):
    assert api("GET", here + "design/")["checks"]
    api("POST", here + "design/submit/", {}, status=409)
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
    assert api.list(here + "conclusions/")[0]["verdict"] == "additional"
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
    api("DELETE", here + "design/change/")
    assert api("GET", here)["values"]["NCV_NG"] == "36 MJ/Nm3"


def test_a_grid_factor_from_a_table_of_plants(project, here):
    api = Caller(participant_of(project))
    form = {"grid": "Island", "source": "Made up", "file": SimpleUploadedFile("plants.csv", PLANTS.encode())}
    table = api("POST", here + "plant-tables/", form, content_type=MULTIPART_CONTENT)
    factor = api("POST", here + f"plant-tables/{table['id']}/calculate/", {"year": "2019", "ex_ante": True})
    assert api("GET", here + f"grid-factors/{factor['id']}/")["result"]["OM"] == pytest.approx(18200 / 18000)
