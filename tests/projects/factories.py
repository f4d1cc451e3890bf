"""Rows for tests, written straight to the database: no validation and no hooks."""

from datetime import date
from itertools import count

from projects import audit
from projects.models import Component, Membership, Organisation, Project, Role, User

PASSWORD = "a made-up password"
_serial = count(1)


def make_organisation(name=None):
    return Organisation.objects.create(name=name or f"Organisation {next(_serial)}")


def make_user(name="participant", **fields):
    """A user with PASSWORD, in an organisation of their own unless one is given."""
    if "organisation" not in fields:
        fields["organisation"] = make_organisation()
    email = fields.pop("email", None) or f"{name}-{next(_serial)}@example.org"
    return User.objects.create_user(email, PASSWORD, name=name.capitalize(), **fields)


def make_administrator():
    return make_user("administrator", is_staff=True)


def make_project(participant=None, **fields):
    """An ACM0009 project with no values, whose wizard is finished."""
    participant = participant or make_user()
    usual = {
        "name": "Brewery boilers",
        "methodology": "ACM0009",
        "version": "05.0",
        "crediting_start": date(2015, 1, 1),
        "crediting_end": date(2024, 12, 31),
        "organisation": participant.organisation,
    }
    project = Project.objects.create(**usual | fields)
    Membership.objects.create(project=project, user=participant, role=Role.PARTICIPANT)
    audit.append(str(project.pk), participant, "project.created", "Created the project", role="participant")
    return project


def add_member(project, role, user=None):
    """Returns the user."""
    user = user or make_user(str(role))
    Membership.objects.create(project=project, user=user, role=role)
    return user


def participant_of(project):
    return project.memberships.filter(role=Role.PARTICIPANT).first().user


def make_component(project, key="boiler-1", kind="element_process", name="", **values):
    position = project.components.count()
    return Component.objects.create(
        project=project, key=key, kind=kind, name=name, values=values, position=position
    )
