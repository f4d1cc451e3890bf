"""A project to and from a case file."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from methodologies.casefile import dump_document
from monitoring.entry.forms import CaseForm
from monitoring.models import Period
from monitoring.periods import get_period
from monitoring.transfer import export_case, import_uploads
from projects.access import get_project, signed_in
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Project


def import_project(request: HttpRequest) -> HttpResponse:
    form = CaseForm(request.POST, request.FILES) if request.method == "POST" else CaseForm()
    if form.is_valid():
        with refusals_shown_on(form):
            project = import_uploads(signed_in(request), **form.cleaned_data)
            messages.success(request, f"Imported {project}. You are its participant.")
            return redirect(project)
    return render(request, "entry/case_import.html", {"form": form})


def export_project(request: HttpRequest, project_id: UUID) -> HttpResponse:
    return _download(request, get_project(signed_in(request), project_id), None)


def export_period(request: HttpRequest, period_id: UUID) -> HttpResponse:
    period = get_period(signed_in(request), period_id)
    return _download(request, period.project, period)


def export_panel(request: HttpRequest, project: Project) -> str:
    return render_to_string("entry/parts/export_panel.html", {"project": project})


def _download(request: HttpRequest, project: Project, period: Period | None) -> HttpResponse:
    name = (slugify(project.name, allow_unicode=True) or "project") + (f"-{period.start}" if period else "")
    with refusals_as_messages(request):
        return HttpResponse(
            dump_document(export_case(project, period)),
            content_type="application/yaml; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, f"{name}.yaml")},
        )
    return redirect("entry:periods", project.pk)
