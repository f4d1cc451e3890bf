"""The page that says how large a sample must be."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from projects.forms.refusals import refusals_shown_on
from projects.programmes.forms import SamplePlanForm
from projects.programmes.sample_plans import plan_sample


@require_safe
def sample_planner(request: HttpRequest) -> HttpResponse:
    form, plan = SamplePlanForm(request.GET or None), None
    if form.is_valid():
        with refusals_shown_on(form):
            plan = plan_sample(**form.cleaned_data)
    return render(request, "programmes/sample_planner.html", {"form": form, "plan": plan})
