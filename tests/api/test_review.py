import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from monitoring.jobs.runner import drain
from tests.api.calling import Caller
from tests.projects.factories import add_member, make_administrator


def submit(api, period):
    drain()
    assert api.list(period + "blockers/") == []
    return api("POST", period + "submit/", {"run": api("GET", period)["run"]["id"]}, status=201)


def test_from_submission_through_a_finding_to_verification_and_a_correction(api, here, project):
    validator = Caller(add_member(project, "validator"))
    period = here + f"periods/{project.periods.get().pk}/"
    gas = {
        "series": [{"id": "boiler-1/FF_project", "unit": "Nm3", "readings": {"2013-01": 600000}}],
        "reason": "CAR 1",
    }
    first = submit(api, period)
    one = here + f"submissions/{first['id']}/"
    assert api("POST", here + "readings/", gas, status=409)["code"] == "frozen"
    assert [each["id"] for each in validator.list("queue/")] == [first["id"]]

    validator("POST", one + "start-review/")
    step = validator("GET", one + "inputs/")["inputs"][0]["step_ids"][0]
    validator("POST", one + "ticks/", {"step_ids": [step]})
    assert validator("GET", one + "inputs/")["ticked"] == [step]
    before = validator("GET", period + f"result/?run={first['run']}")["ER"]
    assert validator("POST", one + "what-if/", {"percents": {step: 5}})["ER"] != before
    assert {len(each["records"]) for each in validator.list(one + "sample/?seed=a&size=2")} == {2}
    car = validator("POST", one + "findings/", {"type": "CAR", "text": "Not the invoice's.", "step_id": step})
    validator("POST", one + "verify/", {"opinion": "Sound."}, status=409)
    assert validator("POST", one + "return/", {"opinion": "See CAR 1."})["state"] == "returned"

    api("POST", here + "readings/", gas)
    assert api("POST", period + "submit/", {"run": first["run"]}, status=409)["code"] == "stale"
    finding = here + f"findings/{car['id']}/"
    form = {"text": "Corrected.", "files": [SimpleUploadedFile("invoice.txt", b"600,000")]}
    (attachment,) = api("POST", finding + "reply/", form, content_type=MULTIPART_CONTENT)["attachments"]
    assert validator("GET", finding + f"attachments/{attachment['id']}/") == b"600,000"
    two = here + f"submissions/{submit(api, period)['id']}/"

    second = validator("POST", two + "start-review/")
    comparison = validator("GET", two + f"comparison/{first['id']}/")
    assert sum(each["tonnes"] for each in comparison["differences"]) == pytest.approx(
        comparison["after"]["ER"] - before
    )
    validator("POST", finding + "close/", {"text": "Agrees now."})
    assert validator.list(two + "findings/?is_open=true") == []
    for position in range(len(second["warnings"])):
        validator("POST", two + "acknowledge/", {"position": position})
    assert validator("POST", two + "verify/", {"opinion": "Sound."})["state"] == "verified"
    assert api("GET", period)["verified_run"]["ER"] == comparison["after"]["ER"]
    assert api.list("notices/?unread=true")
    api("POST", "notices/read/")
    assert api.list("notices/?unread=true") == []

    assert api("POST", period + "correction/", {"reason": "A late invoice."})["state"] == "draft"
    api("DELETE", period + "correction/")
    assert api("GET", period)["state"] == "verified"


def test_a_new_default_is_previewed_and_then_moves_the_draft_by_just_that_much(api, here):
    administrator = Caller(make_administrator())
    before = api.list(here + "periods/")[0]["run"]["ER"]
    (row,) = administrator.list("factors/?table=boiler-efficiency&key=old-oil")
    draft = administrator(
        "POST", f"factors/{row['id']}/correct/", {"value": row["value"] * 0.9, "reason": "A slip"}
    )
    publication = f"publications/{draft['id']}/"
    assert administrator("POST", publication + "preview/", status=202)["progress"]["pending"] == 1
    drain()
    (impact,) = administrator.list(publication + "impacts/")
    assert (impact["period"], impact["reductions_change"] > 0) == (None, True)
    administrator("POST", publication + "publish/", {"revision": draft["revision"] - 1}, status=409)
    administrator("POST", publication + "publish/", {"revision": draft["revision"]})
    drain()
    assert api.list(here + "periods/")[0]["run"]["ER"] == pytest.approx(before + impact["reductions_change"])
