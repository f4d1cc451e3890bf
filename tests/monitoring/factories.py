from datetime import date

from methodologies.casefile.readings import parse_readings
from methodologies.engine.calendar import find_zone
from monitoring.jobs.runner import drain
from monitoring.models import Period
from monitoring.readings.slots import find_slot
from monitoring.readings.writing import Update, write_readings
from monitoring.runs.cases import project_slots
from monitoring.transfer import import_case
from projects.design import Design
from tests.cases import case_document
from tests.projects.factories import make_user, participant_of


def project_from(case, user=None, *, applicable=True):
    """A calculated project from a document or a worked case's name, with every question answered yes."""
    project = import_case(user or make_user(), case_document(case) if isinstance(case, str) else case)
    if applicable:
        project.applicability = {question.key: {"answer": True} for question, _ in Design(project).replies()}
        project.save(update_fields=["applicability"])
    drain()
    return project


def periods_of(project):
    """Read afresh, after all owed work is done."""
    drain()
    return list(Period.objects.filter(project=project).select_related("run", "project"))


def slot_of(project, slot_id):
    return find_slot(project_slots(project), slot_id)


def update_of(project, slot_id, unit, readings, **options):
    slot = slot_of(project, slot_id)
    return Update(
        slot, parse_readings(slot.parameter, readings, unit, find_zone(project.timezone)), **options
    )


def enter(project, slot_id, unit, readings, reason="", user=None):
    """Readings as a case file writes them, as in `enter(project, "boiler/FF_project", "Nm3", {"2015-01": 5})`."""
    update = update_of(project, slot_id, unit, readings)
    return write_readings(user or participant_of(project), project, [update], reason=reason)


def day(text):
    return date.fromisoformat(text)
