from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from methodologies.engine.errors import InputError
from monitoring.jobs.runner import drain
from monitoring.review.periods import submit_period
from monitoring.runs.recompute import refresh
from projects import audit
from projects.changes import Conflict
from projects.design import Design
from projects.programmes import register, services
from projects.services import set_applicability, set_values
from tests.monitoring.factories import periods_of, project_from
from tests.projects.factories import add_member, make_project, make_user, participant_of
from tests.projects.pages import Page


def make_fleet(participant, name="Gas taxis"):
    return make_project(participant, name=name, methodology="AMS-III.C", version="11")


@pytest.fixture
def programme(participant):
    return services.create_programme(participant, name="City fleets")


@pytest.fixture
def fleet(participant, programme):
    project = make_fleet(participant)
    services.include_activity(participant, programme, project=project)
    project.refresh_from_db()
    return project


def record(participant, project, kind, units, reference="Note 1"):
    return register.add_batch(
        participant, project, kind=kind, day=date(2015, 3, 1), units=units, reference=reference
    )


def counts(project):
    project.refresh_from_db()
    return [project.values.get(key, {}).get("value") for key in ("units_distributed", "units_scrapped")]


def test_an_activity_follows_the_rules_for_programmes_until_it_is_taken_out(participant, programme, fleet):
    assert fleet.values == {"programme": True}
    with pytest.raises(Conflict, match="City fleets"):
        set_values(participant, fleet, changes={"programme": False})
    with pytest.raises(Conflict, match="already in"):
        services.include_activity(
            participant, services.create_programme(participant, name="Other"), project=fleet
        )
    with pytest.raises(Conflict, match="still has activities"):
        services.delete_programme(participant, programme)
    services.exclude_activity(participant, programme, project=fleet)
    assert set_values(participant, fleet, changes={"programme": False}).values == {"programme": False}
    assert not list(audit.find_faults())


def test_a_programme_shows_only_the_viewers_projects(client, participant, programme, fleet):
    observer, partner = add_member(fleet, "observer"), add_member(fleet, "participant")
    with pytest.raises(PermissionDenied):
        services.include_activity(observer, programme, project=make_fleet(observer))
    services.include_activity(partner, programme, project=make_fleet(partner, "Partner's buses"))
    page = Page(client, programme.get_absolute_url()).text
    assert "Gas taxis" in page and "buses" not in page
    assert Page(client, "/programmes/").tree.xpath("//td[@class='num']/text()") == ["1"]
    client.force_login(make_user())
    assert client.get(programme.get_absolute_url()).status_code == 404


def test_only_confirmed_scrapping_counts(client, participant, fleet):
    record(participant, fleet, "distributed", 900)
    first, second = (
        record(participant, fleet, "scrapped", 860),
        record(participant, fleet, "scrapped", 40, "Note 2"),
    )
    assert counts(fleet) == [900, 0]
    with pytest.raises(InputError, match="not independent"):
        register.confirm_batch(
            participant, first, confirmed_by=participant.organisation.name, certificate="C-1"
        )
    with pytest.raises(PermissionDenied):
        register.confirm_as_validator(participant, first)
    register.confirm_batch(participant, first, confirmed_by="Vehicle inspectorate", certificate="C-1")
    assert "40 units short" in Page(client, f"/projects/{fleet.pk}/scrapping/").text
    register.confirm_as_validator(add_member(fleet, "validator"), second)
    assert counts(fleet) == [900, 900]
    register.remove_batch(participant, first)
    assert counts(fleet) == [900, 40]


def test_the_register_cannot_be_typed_over_or_counted_twice(participant, fleet):
    batch = record(participant, fleet, "distributed", 900)
    with pytest.raises(InputError, match="only once"):
        record(participant, fleet, "distributed", 900, "note 1")
    for typed in (900, None):
        with pytest.raises(Conflict, match="register"):
            set_values(participant, fleet, changes={"units_scrapped": typed})
    register.remove_batch(participant, batch)
    assert counts(fleet) == [None, None]


def test_a_register_with_no_distribution_leaves_the_designs_figure(participant, fleet):
    set_values(participant, fleet, changes={"units_distributed": {"value": 900}})
    record(participant, fleet, "scrapped", 10)
    assert counts(fleet) == [900, 0]


@pytest.mark.parametrize(
    ("query", "figures"),
    [("mean=34&deviation=6", ["11", "11"]), ("mean=900&deviation=120,0&response=70", ["7", "10"])],
)
def test_the_planner_gives_the_published_sample_sizes(client, participant, query, figures):
    assert Page(client, f"/sample-size/?{query}").tree.xpath("//*[@class='figure-value']/text()") == figures


def test_the_planner_questions_a_doubtful_number(client, participant):
    assert "two ways" in Page(client, "/sample-size/?mean=9,500&deviation=2500").text
    assert "above zero" in Page(client, "/sample-size/?mean=0&deviation=1").text


def test_the_register_moves_the_check_but_never_a_submitted_result(db):
    project = project_from("ams-iii-c-02")
    participant, (period,) = participant_of(project), periods_of(project)

    def is_mismatched():
        return "scrapping-mismatch" in {check.code for check in refresh(period).result.checks}

    assert is_mismatched()
    batch = record(participant, project, "scrapped", 900)
    assert is_mismatched()
    register.confirm_batch(participant, batch, confirmed_by="Vehicle inspectorate", certificate="C-1")
    assert not is_mismatched()

    questions = Design(project).replies()
    set_applicability(participant, project, changes={question.key: True for question, _ in questions})
    add_member(project, "validator")
    run = refresh(period)
    submit_period(participant, period, run_id=run.pk)
    record(participant, project, "distributed", 1200)
    drain()
    period.refresh_from_db()
    assert (counts(project), period.run) == ([1200, 900], run)
