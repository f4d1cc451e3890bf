"""The list of assessments, and those that are a single form."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from methodologies.design import lifetime
from projects.access import signed_in
from projects.assessments import description, services
from projects.assessments.dossier import Kind
from projects.assessments.extensions import overview_panels
from projects.assessments.links import next_url
from projects.assessments.views.frame import load_dossier, render_page, render_worksheet, worksheet_form
from projects.views.editing import submit


@require_safe
def overview(request: HttpRequest, project_id: UUID) -> HttpResponse:
    dossier = load_dossier(request, project_id)
    subjects = [
        (each, next_url(dossier.project, each), bool(dossier.values(Kind.BASELINE, each.key)))
        for each in dossier.subjects
    ]
    return render_page(
        request,
        "overview",
        dossier,
        subjects=subjects,
        purpose=dossier.values(Kind.DESCRIPTION).get("purpose"),
        panels=overview_panels.render(request, dossier.project),
    )


def lifetime_page(request: HttpRequest, project_id: UUID) -> HttpResponse:
    dossier = load_dossier(request, project_id)
    component = next(
        (e.component for e in dossier.service_lives if e.component.key == request.GET.get("of")), None
    )
    if component is None:
        raise Http404("The project has no such equipment.")
    stored = dossier.values(Kind.LIFETIME, component.key)
    form = worksheet_form(request, dossier, lifetime.PARAMETERS, stored, asks_sources=False)

    def save() -> None:
        found = services.set_remaining_lifetime(
            signed_in(request), component, changes=form.changes, expected=stored
        )
        messages.success(request, f"{component} counts up to {found.last_day.day} {found.last_day:%B %Y}.")

    if submit(request, [form], save):
        return redirect("assessments:overview", project_id)
    lede = "Credit ends when the old equipment would have been replaced. Of a range, the earliest day counts."
    return render_worksheet(request, dossier, [form], title=f"Remaining lifetime of {component}", lede=lede)


def description_page(request: HttpRequest, project_id: UUID) -> HttpResponse:
    dossier = load_dossier(request, project_id)
    user, stored = signed_in(request), dossier.values(Kind.DESCRIPTION)
    form = worksheet_form(
        request, dossier, description.PARAMETERS, stored, asks_sources=False, long_text=description.PARAGRAPHS
    )
    if submit(
        request,
        [form],
        lambda: services.set_description(user, dossier.project, changes=form.changes, expected=stored),
    ):
        messages.success(request, "The description is saved.")
        return redirect("assessments:overview", project_id)
    lede = "The design document prints this beside what it takes from the design and the assessments."
    return render_worksheet(request, dossier, [form], title="Description", lede=lede)
