import hashlib
import json

import pytest

from cdmportal.api.resources.cases import EXAMPLE
from methodologies.library import all_methodologies
from monitoring.jobs.runner import drain
from projects.models import AuditChain, Project
from tests.api.calling import GAS, Caller, send
from tests.cases import EXPECTED, case_path, result_of
from tests.projects.factories import add_member, make_project, make_user

pytestmark = pytest.mark.django_db


def test_each_methodology_lists_its_parameters():
    api = Caller(make_user())
    assert len(api.list("methodologies/")) == len(all_methodologies())
    for methodology in all_methodologies():
        found = api("GET", f"methodologies/{methodology.key}/?version={methodology.version}")
        assert [each["key"] for each in found["parameters"]] == list(methodology.by_key)
    by_key = {each["key"]: each for each in api("GET", "methodologies/acm0009/")["kinds"][0]["parameters"]}
    assert by_key["FF_project"]["role"] == "flow"
    assert "residual-fuel-oil" in [choice["key"] for choice in by_key["fuel"]["choices"]]


@pytest.mark.parametrize("name", ["acm0009-04", "am0042-03", "ams-ii-h-01"])
def test_a_case_is_calculated_as_on_the_command_line_and_nothing_is_stored(name):
    path = case_path(name)
    reply = Caller(make_user())("POST", "calculate/", path.read_text(), content_type="application/yaml")
    found = [vintage["ER"] for period in reply["periods"] for vintage in period["vintages"]]
    assert found == pytest.approx([vintage["ER"] for vintage in EXPECTED[path.stem]["vintages"]], rel=1e-8)
    assert not Project.objects.exists()


def test_the_reply_to_a_case_leaves_out_nothing_that_the_engine_gives():
    assert Caller(make_user())("POST", "calculate/", EXAMPLE) == json.loads(
        json.dumps(result_of(EXAMPLE).as_json())
    )


@pytest.mark.parametrize("path", ["calculate/", "projects/import/"])
def test_a_case_cannot_name_a_file_on_the_server(path, tmp_path):
    (tmp_path / "gas.csv").write_text("date,NCV\n2015-01,36\n2015-02,36\n")
    value = {"file": str(tmp_path / "gas.csv"), "column": "NCV", "unit": "MJ/Nm3"}
    refusal = Caller(make_user())("POST", path, EXAMPLE | {"values": {"NCV_NG": value}}, status=400)
    assert "file" in refusal["message"]


def test_from_an_empty_project_to_a_result_and_its_derivation():
    api = Caller(make_user())
    dates = {"crediting_period": EXAMPLE["crediting_period"], "is_draft": True}
    project = api("POST", "projects/", {"name": "Brewery", "methodology": "ACM0009", **dates}, status=201)
    assert project["gaps"]
    here = f"projects/{project['id']}/"
    api("PATCH", here, {"values": EXAMPLE["values"]})
    design = dict(EXAMPLE["components"][0]["values"])
    gas = design.pop("FF_project")["readings"]
    api("POST", here + "components/", {"name": "Boiler 1", "kind": "element_process", "values": design})
    assert project["is_draft"] and not api("POST", here + "finish/")["is_draft"]
    assert GAS in [series["id"] for series in api.list(here + "series/")]
    send(api, here, gas)
    period = here + f"periods/{api('POST', here + 'periods/', EXAMPLE['periods'][0])['id']}/"
    assert api("GET", period + "result/", status=409)["code"] == "calculating"
    drain()

    result = api("GET", period + "result/")
    assert result["ER"] == pytest.approx(result_of(EXAMPLE).periods[0].figures["ER"])
    assert api.list("periods/?state=draft")[0]["run"]["creditable"] == result["creditable"]
    steps = api("GET", period + f"result/?step={result['vintages'][0]['step_ids']['PE']}")["steps"]
    assert steps[-1]["value"] == result["PE"]
    assert len(steps) < len(result["steps"])
    assert api("POST", "calculate/", api("GET", here + "case/"))["periods"][0]["ER"] == result["ER"]

    send(api, here, {"2015-02": 1}, reason="A slip")
    api("GET", period + "result/", status=409)
    assert api("GET", period + f"result/?run={result['run']}")["ER"] == result["ER"]
    assert [run["id"] for run in api.list(period + "runs/")] == [result["run"]]
    assert api("PUT", period, {"start": "2015-01-01", "end": "2015-01-31"})["end"] == "2015-01-31"
    api("DELETE", period)
    assert api.list("periods/") == []
    api("DELETE", here)
    assert not Project.objects.exists()


def test_readings_are_safe_to_send_again_and_replaced_only_with_a_reason(api, here):
    hours = {f"2013-04-01T{hour:02}": hour for hour in range(24)}
    assert send(api, here, hours, dry_run=True)["written"] == 24
    assert send(api, here, hours) == {"written": 24, "replaced": 0, "unchanged": 0}
    entries = api("GET", here + "audit/")["count"]
    assert send(api, here, hours) == {"written": 0, "replaced": 0, "unchanged": 24}
    assert send(api, here, {"2013-04-01T05": 50}, status=400)["code"] == "reason-needed"
    assert (
        "2013-04-02T01" in send(api, here, {"2013-04-02T00": 1, "2013-04-02T01": -1}, status=400)["message"]
    )
    assert api("GET", here + "audit/")["count"] == entries

    correction = {"id": GAS, "unit": "Nm3", "readings": {"2013-04-01T01": 50}, "clear": ["2013-04-01T02"]}
    api("POST", here + "readings/", {"series": [correction], "reason": "Logger fault"})
    page = api("GET", here + f"readings/?series={GAS}&interval=2013-04&page_size=3")
    assert (page["count"], [each["value"] for each in page["results"]]) == (23, [0, 50, 3])
    assert page["results"][0]["origin"].startswith("Sent through the API")


def test_a_change_is_all_or_nothing_and_overwrites_nobody_unseen(api, here):
    api("PATCH", here, {"name": "Renamed", "values": {"gas_region": "atlantis"}}, status=400)
    assert api("GET", here)["name"] == "Brewery boilers"
    boiler = here + "components/boiler-1/"
    api("PATCH", boiler, {"values": {"NCV": "41 GJ/t"}, "expected": {"NCV": "39 GJ/t"}}, status=409)
    changed = api("PATCH", boiler, {"values": {"NCV": "41 GJ/t"}, "expected": {"NCV": "40.4 GJ/t"}})
    assert changed["values"]["NCV"] == "41 GJ/t" and api("GET", boiler) == changed
    api("DELETE", here + "components/boiler-2/", status=204)
    assert [each["id"] for each in api.list(here + "components/")] == ["boiler-1"]


def test_the_name_dates_and_answers_overwrite_nobody_unseen_either(api, here):
    seen = api("GET", here)
    days, replies = seen["crediting_period"], seen["applicability"]
    mine = {"name": "Mine", "crediting_period": days | {"end": "2019-12-31"}}
    mine["applicability"] = {"no_gas_before": {"answer": True, "source": "My reading of the bills"}}
    mine["expected_fields"] = {"name": seen["name"], "crediting_period": days, "applicability": replies}
    theirs = {
        "name": "Theirs",
        "crediting_period": days | {"end": "2018-12-31"},
        "applicability": {"no_gas_before": False},
    }
    before = {**seen, "applicability": {"no_gas_before": replies.get("no_gas_before")}}
    for field, value in theirs.items():
        api("PATCH", here, {field: value})
        assert api("PATCH", here, mine, status=409)["code"] == "conflict"
        api("PATCH", here, {field: before[field]})
    changed = api("PATCH", here, mine)
    assert (changed["name"], changed["crediting_period"]["end"]) == ("Mine", "2019-12-31")


def test_members_are_invited_given_roles_and_removed(api, here, project, client):
    invitation = api("POST", here + "invitations/", {"email": "new@example.org", "role": "observer"})
    assert "new@example.org" in client.get(invitation["link"], follow=True).text
    api("DELETE", here + f"invitations/{invitation['id']}/")
    assert api.list(here + "invitations/") == []
    observer = Caller(add_member(project, "observer"))
    member = here + f"members/{api.list(here + 'members/')[-1]['id']}/"
    assert api("PUT", member, {"role": "validator"})["role"] == "validator"
    observer("DELETE", member)
    observer("GET", here, status=404)


def test_only_its_addressee_accepts_an_invitation_and_only_once(api, here, project):
    user = make_user()
    body = {"link": api("POST", here + "invitations/", {"email": user.email, "role": "observer"})["link"]}
    Caller(make_user())("POST", "invitations/accept/", body, status=403)
    invitee = Caller(user)
    assert invitee("POST", "invitations/accept/", body) == {"project": str(project.pk)}
    assert invitee("GET", here)["role"] == "observer"
    invitee("POST", "invitations/accept/", body, status=400)


def test_the_audit_log_is_searched_and_checked(api, here, project):
    api("PATCH", here, {"values": {"gas_region": None}, "name": "Malthouse"})
    assert [each["after"] for each in api.list(here + "audit/?search=malthouse")] == [{"name": "Malthouse"}]
    last = api.list(here + "audit/")[-1]
    assert api("GET", here + "audit/check/") == {
        "length": last["number"],
        "digest": last["digest"],
        "fault": None,
    }
    AuditChain.objects.filter(name=str(project.pk)).update(length=last["number"] + 1)
    assert "cut short" in api("GET", here + "audit/check/")["fault"]


def test_the_defaults_that_stand_in_are_listed_and_a_missing_value_is_a_need(api, here, project):
    api("PATCH", here + "components/boiler-1/", {"values": {"EF_CO2": None, "efficiency_option": None}})
    values = {each["key"]: each for each in api.list(here + "values/") if each["component"] == "boiler-1"}
    assert (values["EF_CO2"]["origin"], values["efficiency_option"]["origin"]) == ("default", "missing")
    assert "IPCC" in values["EF_CO2"]["source"]
    make_project(api.token.user)
    needs = api.list(f"needs/?project={project.pk}")
    assert needs[0]["text"].startswith("Complete the design") and len(needs) < len(api.list("needs/"))


def test_a_late_calibration_lowers_the_result(api, here):
    before = api.list(here + "periods/")[0]["run"]["ER"]
    meter = api("POST", here + "meters/", {"component": "boiler-1", "key": "FF_project", "max_error": "2 %"})
    late = {"date": "2013-02-01", "valid_until": "2014-01-31"}
    api.upload(here + f"meters/{meter['id']}/calibrations/", late | {"file": ("certificate.txt", b"Passed")})
    drain()
    assert api.list(here + "periods/")[0]["run"]["ER"] < before
    (meter,), (evidence,) = api.list(here + "meters/"), api.list(here + "evidence/")
    assert (meter["standing"], meter["lapses"][0]["end"]) == (
        "Calibration ran out on 31 Jan 2014",
        "2013-01-31",
    )
    assert evidence["calibration"] == meter["calibrations"][0]["id"]


def test_a_meter_is_corrected_replaced_and_deleted(api, here):
    meter = api("POST", here + "meters/", {"component": "boiler-1", "key": "FF_project", "max_error": "2 %"})
    old = here + f"meters/{meter['id']}/"
    added = api("POST", old + "calibrations/", {"date": "2012-09-01", "valid_until": "2013-01-31"})
    calibration = old + f"calibrations/{added['id']}/"
    assert api("PATCH", calibration, {"certificate": "C-1"}) == added | {"certificate": "C-1"}
    api("DELETE", calibration)
    assert api("PATCH", old, {"serial": "A1"})["calibrations"] == []
    new = api("POST", old + "replace/", {"installed": "2013-02-01", "max_error": "1 %"})
    assert api("GET", old)["removed"] == "2013-01-31"
    api("DELETE", here + f"meters/{new['id']}/")
    assert [each["serial"] for each in api.list(here + "meters/")] == ["A1"]


def test_evidence_comes_back_as_it_went_in_and_a_hash_alone_opens_nothing(api, here):
    form = {"file": ("invoice.pdf", b"An invoice"), "key": "NCV_NG"}
    evidence = api.upload(here + "evidence/", form)
    assert evidence["sha256"] == hashlib.sha256(b"An invoice").hexdigest()
    assert api("GET", here + f"evidence/{evidence['id']}/file/") == b"An invoice"

    other = Caller(make_user())
    there = f"projects/{other('POST', 'projects/import/', api('GET', here + 'case/'))['id']}/"
    (named,) = other.list(there + "evidence/")
    other("GET", there + f"evidence/{named['id']}/file/", status=404)
    assert api("POST", here + f"evidence/{evidence['id']}/withdraw/")["withdrawn_at"]
