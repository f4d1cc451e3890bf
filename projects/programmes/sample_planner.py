"""The page that says how large a sample must be."""

import math

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from methodologies.tools.sampling import relative_precision, sample_size
from projects.forms.refusals import refusals_shown_on
from projects.programmes.forms import SamplePlanForm

_OTHER_SIZES = (0.5, 0.75, 1, 1.5, 2)


@require_safe
def sample_planner(request: HttpRequest) -> HttpResponse:
    form, plan = SamplePlanForm(request.GET or None), None
    if form.is_valid():
        with refusals_shown_on(form):
            plan = _plan(**form.cleaned_data)
    return render(request, "programmes/sample_planner.html", {"form": form, "plan": plan})


def _plan(mean: float, deviation: float, population: int | None, response: float) -> dict[str, object]:
    size = sample_size(mean, deviation, population)
    to_approach = math.ceil(round(size * 100 / response, 9))
    sizes = {min(max(2, round(size * factor)), population or math.inf) for factor in _OTHER_SIZES}
    return {
        "size": size,
        "to_approach": to_approach,
        "is_beyond_population": population is not None and to_approach > population,
        "precisions": [
            (n, 100 * relative_precision(mean, deviation, int(n), population)) for n in sorted(sizes)
        ],
    }
