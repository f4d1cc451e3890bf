import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import Http404

from projects import audit, changes
from projects.changes import Conflict, Scope, changing
from projects.models import Action, AuditEntry, Project
from tests.projects.factories import add_member, make_administrator, make_project, make_user, participant_of

pytestmark = pytest.mark.django_db


def rename(user, project, name="New name"):
    with changing(user, project, "project.changed", "Renamed", scope=Scope.DESIGN) as change:
        change.before, change.after = {"name": change.project.name}, {"name": name}
        change.project.name = name
        change.project.save(update_fields=["name"])


def test_a_change_is_recorded_with_who_before_and_after():
    project = make_project()
    user = participant_of(project)
    rename(user, project)
    entry = audit.entries_of(project).last()
    assert (entry.email, entry.role) == (user.email, "participant")
    assert (entry.before, entry.after) == ({"name": "Brewery boilers"}, {"name": "New name"})
    assert project.revision == 1
    assert not list(audit.find_faults())


def test_only_participants_edit_and_outsiders_learn_nothing():
    project = make_project()
    for role in ("validator", "observer"):
        with pytest.raises(PermissionDenied):
            rename(add_member(project, role), project)
    for outsider in (make_user(), make_administrator()):
        with pytest.raises(Http404):
            rename(outsider, project)


def test_nobody_reviews_a_project_in_which_their_organisation_takes_part():
    project = make_project()
    partner = add_member(project, "participant")
    reviews = {
        organisation: Project.objects.allowing(
            add_member(project, "validator", make_user(organisation=organisation)), Action.REVIEW
        ).count()
        for organisation in (project.organisation, partner.organisation, make_user().organisation)
    }
    assert list(reviews.values()) == [0, 0, 1]


@pytest.mark.parametrize("hooks", ["_guards", "_listeners"])
def test_a_hook_that_refuses_leaves_no_trace(monkeypatch, hooks):
    def refuse(change):
        raise Conflict("Frozen.")

    project = make_project()
    monkeypatch.setattr(changes, hooks, [refuse])
    with pytest.raises(Conflict):
        rename(participant_of(project), project)
    project.refresh_from_db()
    assert (project.name, project.revision, audit.entries_of(project).count()) == ("Brewery boilers", 0, 1)


def test_the_database_refuses_to_change_the_log():
    make_project()
    for tamper in (lambda: AuditEntry.objects.update(summary=""), AuditEntry.objects.all().delete):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            tamper()
