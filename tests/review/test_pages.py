import re
import uuid

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from monitoring.review import findings, submissions
from monitoring.review.analysis.inputs import input_groups
from projects import services
from projects.models import Role
from tests.cases import NAMES
from tests.projects.factories import add_member, make_administrator
from tests.review.steps import GAS, Site, brewery, power_plant

pytestmark = pytest.mark.django_db

DESK = ("submission", "derivation", "inputs", "what-if", "sample", "comparison")


def url(name, thing, **query):
    return reverse(f"review:{name}", args=[thing.pk], query=query)


@pytest.mark.parametrize("case", [name for name in NAMES if "-01-" in name])
def test_the_desk_serves_every_methodology(client, case):
    site = Site(case)
    submission = site.start(site.submit())
    groups = input_groups(submission.period_version.run.result.derivation)
    client.force_login(site.validator)
    for address in (*(url(name, submission) for name in DESK), url("input", submission, step=groups[0].id)):
        assert client.get(address).status_code == 200
    assert client.get(url("inputs", submission)).text.count("/inputs/detail/") == len(groups)


def test_outsiders_see_nothing_and_observers_do_nothing(client):
    site, other = brewery(), power_plant(10)
    submission, foreign = site.start(site.submit()), other.submit()
    client.force_login(make_administrator())
    for address in (*(url(name, submission) for name in DESK), url("period", site.period())):
        assert client.get(address).status_code == 404
    client.force_login(add_member(site.project, Role.OBSERVER))
    assert "Raise a finding" not in client.get(url("derivation", submission)).text
    assert client.get(url("comparison", submission, **{"with": foreign.pk})).status_code == 404
    for name in ("start", "withdraw", "decide", "tick", "finding-raise"):
        assert client.post(url(name, submission)).status_code == 403
    for name in ("submit", "correction-open", "correction-drop"):
        assert client.post(url(name, site.period())).status_code == 403


def test_a_refused_form_keeps_what_was_typed(client):
    site = brewery()
    client.force_login(site.participant)
    page = client.post(url("submit", site.period()), {"run": uuid.uuid4(), "note": "My long note"})
    assert "changed since you saw" in page.text and "My long note" in page.text
    assert str(site.period().run_id) in page.text

    submission = site.start(site.submit())
    client.force_login(site.validator)
    page = client.post(url("what-if", submission), {"value:boiler-1/NCV": "1,234"})
    assert "Mend the marked fields" in page.text and 'value="1,234"' in page.text
    submissions.return_for_changes(site.validator, submission, opinion="In another tab.")
    page = client.post(url("decide", submission), {"decision": "verify", "opinion": "My long opinion"})
    assert "is returned" in page.text and "My long opinion" in page.text
    page = client.post(url("finding-raise", submission), {"type": "CL", "text": "My long finding"})
    assert "is returned" in page.text and "My long finding" in page.text


def test_names_stay_text(client):
    site = brewery()
    services.update_component(site.participant, site.project.components.first(), name="<i>Котёл & 锅炉")
    submission = site.start(site.submit())
    finding = findings.raise_finding(
        site.validator, submission, type="CL", text="?", step_id=f"{GAS}/2012-10"
    )
    client.force_login(site.validator)
    for address in (finding.get_absolute_url(), *(url(name, submission) for name in DESK[2:5])):
        text = client.get(address).text
        assert "&lt;i&gt;Котёл &amp; 锅炉" in text and "<i>Котёл" not in text
    links = re.findall(r'href="([^"]*\?about=[^"]*)"', client.get(url("sample", submission)).text)
    assert any("(&lt;i&gt;Котёл &amp; 锅炉)" in client.get(link).text for link in links[:9])


def test_the_previous_period_is_compared_by_its_verified_version(client):
    site = power_plant(100, 250)
    site.verify(0)
    client.force_login(site.validator)
    context = client.get(url("comparison", site.submit(1))).context
    assert [(row["label"], row["tonnes"]) for row in context["changes"]] == [
        ("Net electricity generated, 2022", pytest.approx(150))
    ]


def test_queries_do_not_grow(client):
    site = power_plant(10, 10, 10)
    client.force_login(site.validator)

    def grow(number):
        submission = site.start(site.submit(number))
        for _ in range(number + 1):
            finding = findings.raise_finding(site.validator, submission, type="FAR", text="Later.")
            findings.reply_to_finding(site.participant, finding, text="We will.")
        add_member((other := power_plant(10)).project, Role.VALIDATOR, site.validator)
        other.submit()
        return submission

    def counts(submission):
        found = []
        addresses = [url(name, submission) for name in DESK]
        for address in (*addresses, reverse("review:queue"), reverse("review:notices")):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            found.append(len(queries))
        return found

    grow(0)
    assert counts(grow(1)) == counts(grow(2))
