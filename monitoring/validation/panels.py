"""What validation shows on the pages of other apps."""

from collections.abc import Iterator, Sequence

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from methodologies.engine.results import PeriodResult
from monitoring.models import Period
from monitoring.results.extensions import Need
from monitoring.review.models import Submission
from monitoring.validation.comparison import compare
from monitoring.validation.freezing import describe_freeze
from monitoring.validation.in_force import live_version
from monitoring.validation.models import DesignVersion, State
from monitoring.validation.snapshots import dossier_of
from projects.models import Project, User


def frozen_banner(request: HttpRequest, project: Project) -> str:
    version = live_version(project)
    if version.is_open or not project.may_edit:
        return ""
    return render_to_string("validation/banner.html", {"project": project, "text": describe_freeze(version)})


def design_panel(request: HttpRequest, project: Project) -> str:
    if project.is_draft:
        return ""
    version = live_version(project)
    context = {
        "project": project,
        "version": version,
        "freeze": "" if version.is_open else describe_freeze(version),
    }
    return render_to_string("validation/design_panel.html", context)


def submission_panel(request: HttpRequest, submission: Submission) -> str:
    snapshot = submission.design_snapshot
    context = {"snapshot": snapshot, "version": snapshot.version, "dossier": dossier_of(snapshot)}
    return render_to_string("validation/submission_panel.html", context)


def comparison_panel(request: HttpRequest, period: Period, result: PeriodResult) -> str:
    if not result.has_figures or (comparison := compare(period)) is None:
        return ""
    context = {
        "period": period,
        "comparison": comparison,
        "may_edit": period.project.may_edit and not period.is_frozen,
    }
    return render_to_string("validation/comparison_panel.html", context, request)


def find_needs(user: User, projects: Sequence[Project]) -> Iterator[Need]:
    """Of a change that is left open. Review reports what is submitted or returned."""
    editable = [project.pk for project in projects if project.may_edit]
    for version in DesignVersion.objects.filter(
        project__in=editable, state=State.DRAFT, applies_from__isnull=False
    ):
        text = (
            "Submit the renewal for validation"
            if version.is_renewal
            else "Submit the changed design for validation"
        )
        yield Need(
            version.project_id, text, reverse("validation:overview", args=[version.project_id]), order=45
        )
