"""The scrapping register's pages."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from projects.access import get_project, signed_in
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Action
from projects.programmes import register
from projects.programmes.forms import BatchForm, ConfirmationForm
from projects.views.editing import posted

PAGE_SIZE = 50


def register_page(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT if request.method == "POST" else Action.VIEW)
    form = BatchForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            batch = register.add_batch(signed_in(request), project, **form.cleaned_data)
            messages.success(request, f"Recorded {batch}.")
            return redirect("programmes:register", project.pk)
    batches = list(project.batches.all())
    context = {
        "project": project,
        "applies": register.applies_to(project),
        "totals": register.Totals.of(batches),
        "page": Paginator(batches, PAGE_SIZE).get_page(request.GET.get("page")),
        "form": form,
    }
    return render(request, "programmes/register.html", context)


def confirm(request: HttpRequest, project_id: UUID, batch_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    batch = get_object_or_404(project.batches, pk=batch_id)
    form = ConfirmationForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            register.confirm_batch(signed_in(request), batch, **form.cleaned_data)
            return redirect("programmes:register", project.pk)
    return render(request, "programmes/confirm.html", {"project": project, "batch": batch, "form": form})


@require_POST
def confirm_as_validator(request: HttpRequest, project_id: UUID, batch_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.REVIEW)
    with refusals_as_messages(request):
        register.confirm_as_validator(signed_in(request), get_object_or_404(project.batches, pk=batch_id))
    return redirect("programmes:register", project.pk)


@require_POST
def remove(request: HttpRequest, project_id: UUID, batch_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    with refusals_as_messages(request):
        register.remove_batch(signed_in(request), get_object_or_404(project.batches, pk=batch_id))
    return redirect("programmes:register", project.pk)
