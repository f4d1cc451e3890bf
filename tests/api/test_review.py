import pytest

from monitoring.jobs.runner import drain
from tests.api.calling import Caller
from tests.projects.factories import add_member
from tests.review.steps import power_plant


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
    assert [each["id"] for each in validator.list("review-queue/")] == [first["id"]]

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
    drain()
    pending = api("GET", period + f"comparison/{first['id']}/")
    assert [each["id"] for each in api.list(period + "findings/")] == [car["id"]]
    finding = here + f"findings/{car['id']}/"
    form = {"text": "Corrected.", "files": [("invoice.txt", b"600,000")]}
    (attachment,) = api.upload(finding + "reply/", form)["attachments"]
    assert validator("GET", finding + f"attachments/{attachment['id']}/") == b"600,000"
    two = here + f"submissions/{submit(api, period)['id']}/"

    second = validator("POST", two + "start-review/")
    comparison = validator("GET", two + f"comparison/{first['id']}/")
    assert comparison == pending
    assert sum(each["tonnes"] for each in comparison["differences"]) == pytest.approx(
        comparison["after"]["ER"] - before
    )
    validator("POST", finding + "close/", {"text": "Agrees now."})
    validator("POST", finding + "reopen/", {"text": "One more look."})
    assert api.list(here + "findings/?is_open=true") == [api("GET", finding)]
    validator("POST", finding + "close/", {"text": "It does agree."})
    assert validator.list(two + "findings/?is_open=true") == []
    for position in range(len(second["warnings"])):
        validator("POST", two + "acknowledge/", {"position": position})
    verified = validator("POST", two + "verify/", {"opinion": "Sound."})
    assert (verified["state"], len(verified["acknowledgements"])) == ("verified", len(second["warnings"]))
    assert api("GET", period)["verified_run"]["ER"] == comparison["after"]["ER"]
    newest, *others = api.list("notices/?unread=true")
    api("POST", f"notices/{newest['id']}/read/")
    assert api.list("notices/?unread=true") == others != []
    api("POST", "notices/read/")
    assert api.list("notices/?unread=true") == []

    assert api("POST", period + "correction/", {"reason": "A late invoice."})["state"] == "draft"
    api("DELETE", period + "correction/")
    assert api("GET", period)["state"] == "verified"


def test_a_version_is_withdrawn_and_the_next_is_rejected(api, here, project):
    validator, period = (
        Caller(add_member(project, "validator")),
        here + f"periods/{project.periods.get().pk}/",
    )
    api("POST", here + f"submissions/{submit(api, period)['id']}/withdraw/")
    second = here + f"submissions/{submit(api, period)['id']}/"
    validator("POST", second + "start-review/")
    validator("POST", second + "reject/", {"opinion": "No invoices."})
    found = [(each["state"], each["reviewer"]) for each in api.list(here + "submissions/")]
    assert found == [("withdrawn", None), ("rejected", validator.token.user.email)]


def test_a_verified_period_tells_when_the_loss_that_it_took_has_changed(db):
    site = power_plant(-30, 100)
    site.verify(0), site.verify(1)
    api, here = Caller(site.participant), f"projects/{site.project.pk}/"
    api("POST", here + f"periods/{site.period(0).pk}/correction/", {"reason": "Misread"})
    site.enter("project/EG_PJ", "MWh", {"2021": 950})
    site.verify(0)
    assert "now hand on 50.00" in api("GET", here + f"periods/{site.period(1).pk}/outdated/")["loss_mismatch"]
