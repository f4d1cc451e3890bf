"""Where a project's design stands, and the steps that move it on."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from methodologies.engine.calendar import ONE_DAY
from monitoring.periods import get_period
from monitoring.validation import changes, services
from monitoring.validation.comparison import set_remark
from monitoring.validation.forms import ChangeForm, RegistrationForm, RenewalForm
from monitoring.validation.in_force import live_version
from monitoring.validation.readiness import points_of
from monitoring.validation.revisions import changes_since_last
from projects.access import get_project, signed_in
from projects.assessments.dossier import Dossier
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Action, Project
from projects.views.editing import posted


@require_safe
def overview(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    version = live_version(project)
    versions = project.design_versions.select_related("snapshot__submission").defer(
        "snapshot__content", "snapshot__design"
    )
    context: dict[str, Any] = {
        "project": project,
        "version": next((each for each in versions if each == version), version),
        "versions": versions,
        "crediting_periods": changes.crediting_periods(project),
        "renewal_obstacle": changes.renewal_obstacle(project),
    }
    if version.is_open:
        dossier = Dossier.of(project)
        points = points_of(dossier, version)
        context |= {
            "points": points,
            "is_ready": all(point.is_met for point in points),
            "may_be_registered": services.may_be_registered(project),
            "differences": changes_since_last(version, dossier),
        }
    return render(request, "validation/overview.html", context)


@require_POST
def submit(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    with refusals_as_messages(request):
        return redirect(
            services.submit_design(signed_in(request), project, note=request.POST.get("note", ""))
        )
    return redirect("validation:overview", project_id)


@require_POST
def discard(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    with refusals_as_messages(request):
        changes.discard_change(signed_in(request), project)
        messages.success(request, "The change is discarded, and the design is as it was.")
    return redirect("validation:overview", project_id)


def registration(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    lede = "The design is frozen as it stands, with no review here. Check first that it matches the registered one."
    form = RegistrationForm(posted(request))
    return _form_page(request, project, form, services.record_registration, "Record the registration", lede)


def change(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    last = project.periods.last()
    form = ChangeForm(posted(request), initial={"applies_from": last and str(last.end + ONE_DAY)})
    lede = "This opens a new version for editing. Submitted and verified figures stay as they are."
    return _form_page(request, project, form, changes.start_change, "Start a change", lede)


def renewal(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    following = changes.next_crediting_period(project)
    form = RenewalForm(posted(request), initial={"crediting_end": str(following.end)})
    lede = (
        f"A new version of the design opens, which applies from {following.start.day} {following.start:%B %Y}. "
        "Update its baseline, estimate and values fixed ex ante, then submit it. Earlier results are untouched."
    )
    return _form_page(request, project, form, changes.renew, "Renew the crediting period", lede)


def _form_page(
    request: HttpRequest, project: Project, form: Form, service: Callable[..., object], title: str, lede: str
) -> HttpResponse:
    if form.is_valid():
        with refusals_shown_on(form):
            service(signed_in(request), project, **form.cleaned_data)
            return redirect("validation:overview", project.pk)
    return render(
        request, "validation/form.html", {"project": project, "form": form, "title": title, "lede": lede}
    )


@require_POST
def remark(request: HttpRequest, period_id: UUID) -> HttpResponse:
    period = get_period(request.user, period_id, Action.EDIT)
    with refusals_as_messages(request):
        set_remark(signed_in(request), period, text=request.POST.get("text", ""))
        messages.success(request, "The remark is saved.")
    return redirect(period)
