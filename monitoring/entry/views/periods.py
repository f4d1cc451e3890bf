from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from monitoring.entry.forms import PeriodForm
from monitoring.periods import create_period, delete_period, get_period, next_days, update_period
from projects.access import get_project, signed_in
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Action
from projects.places import resume_url


def period_list(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(signed_in(request), project_id)
    context = {
        "project": project,
        "periods": project.periods.select_related("run"),
        "may_add": project.may_edit and next_days(project),
    }
    return render(request, "entry/periods.html", context)


def add(request: HttpRequest, project_id: UUID) -> HttpResponse:
    user = signed_in(request)
    project = get_project(user, project_id, Action.EDIT)
    if project.is_draft:
        messages.info(request, "Finish setting up the project first: its design says what to monitor.")
        return redirect(resume_url(project))
    proposed = next_days(project)
    if proposed is None:
        messages.info(request, "The periods already reach the end of the crediting period.")
        return redirect("entry:periods", project.pk)
    form = PeriodForm(request.POST or None, initial={"start": proposed[0], "end": proposed[1]})
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect("entry:grid", create_period(user, project, **form.cleaned_data).pk)
    return render(request, "entry/period_form.html", {"project": project, "form": form})


def edit(request: HttpRequest, period_id: UUID) -> HttpResponse:
    user = signed_in(request)
    period = get_period(user, period_id, Action.EDIT)
    form = PeriodForm(request.POST or None, initial={"start": period.start, "end": period.end})
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect("entry:grid", update_period(user, period, **form.cleaned_data).pk)
    context = {"project": period.project, "period": period, "form": form, "current_tab": "Periods"}
    return render(request, "entry/period_form.html", context)


@require_POST
def delete(request: HttpRequest, period_id: UUID) -> HttpResponse:
    user = signed_in(request)
    period = get_period(user, period_id, Action.EDIT)
    with refusals_as_messages(request):
        delete_period(user, period)
        messages.success(request, f"Deleted the period {period}. Its readings stay with the project.")
    return redirect("entry:periods", period.project_id)
