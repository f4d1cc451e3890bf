"""Settling a design: submitting it for validation, or recording that it is registered elsewhere."""

from collections.abc import Sequence
from datetime import date

from methodologies.engine.errors import InputError
from monitoring.review.models import Submission
from monitoring.review.submissions import add_submission
from monitoring.validation.in_force import live_version, standing_versions
from monitoring.validation.models import DesignVersion, State
from monitoring.validation.readiness import design_gaps, points_of
from monitoring.validation.snapshots import new_snapshot
from projects.assessments.dossier import Dossier
from projects.changes import Change, Conflict, Scope, changing
from projects.models import Project, User
from projects.text import clean_name

DESIGN = "design"
_AFTER_REVIEW = {Submission.State.VERIFIED: State.VALIDATED, Submission.State.WITHDRAWN: State.DRAFT}


def submit_design(user: User, project: Project, *, note: str = "") -> Submission:
    with changing(user, project, "design.submitted", "", scope=Scope.RECORD) as change:
        version, dossier = _open_version(change.project), Dossier.of(change.project)
        snapshot = new_snapshot(user, version, dossier)
        snapshot.submission = submission = add_submission(
            change,
            kind=DESIGN,
            subject_id=version.pk,
            title=str(version),
            starts_on=dossier.covered.start,
            digest=snapshot.digest,
            checks=[check for point in points_of(dossier, version) for check in point.checks],
            note=note,
        )
        snapshot.save()
        version.snapshot = snapshot
        version.save()
    return submission


def follow_review(change: Change, submission: Submission) -> None:
    state = _AFTER_REVIEW.get(Submission.State(submission.state)) or State(submission.state)
    DesignVersion.objects.filter(pk=submission.subject_id).update(state=state)


def record_registration(
    user: User, project: Project, *, registration: str, registered_on: date, estimates: Sequence[float] = ()
) -> DesignVersion:
    """Freezes the design with no review here. `estimates` are the registered reductions, by calendar year."""
    with changing(user, project, "design.registered", "", scope=Scope.RECORD) as change:
        version, dossier = _open_version(change.project), Dossier.of(change.project)
        if not may_be_registered(change.project):
            raise Conflict("This project's design was validated here, so its changes are validated here too.")
        if gaps := design_gaps(dossier):
            raise Conflict(
                f"Complete the design first, as this freezes it. {gaps[0].message}", code="not-ready"
            )
        version.registration = clean_name(registration, "registration")
        years = dossier.covered.by_year()
        if estimates and len(estimates) != len(years):
            raise InputError(
                f"Give {len(years)} figures, for {years[0].start.year} to {years[-1].end.year}.", "estimates"
            )
        version.snapshot = new_snapshot(user, version, dossier, dict(zip(years, estimates, strict=False)))
        version.snapshot.save()
        version.state, version.registered_on = State.REGISTERED, registered_on
        version.save()
        change.summary = f"Recorded {str(version).lower()} as registered elsewhere"
        change.after = {
            "registration": version.registration,
            "registered_on": registered_on,
            "digest": version.snapshot.digest,
        }
    return version


def may_be_registered(project: Project) -> bool:
    return not standing_versions(project).filter(state=State.VALIDATED).exists()


def _open_version(project: Project) -> DesignVersion:
    version = live_version(project)
    if not version.is_open:
        raise Conflict(f"{version} is already {version.get_state_display().lower()}.")
    version.save()
    return version
