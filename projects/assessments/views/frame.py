"""What the pages of the assessments share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from methodologies.design.entries import by_key, context_of
from methodologies.engine.answers import Answers
from methodologies.engine.declarations import Parameter
from projects.access import get_project
from projects.assessments.dossier import Dossier
from projects.assessments.extensions import banners
from projects.forms.values import ValuesForm
from projects.models import Action
from projects.views.editing import posted, render_forms


def load_dossier(request: HttpRequest, project_id: UUID) -> Dossier:
    return Dossier.of(
        get_project(request.user, project_id, Action.EDIT if request.method == "POST" else Action.VIEW)
    )


def worksheet_form(
    request: HttpRequest,
    dossier: Dossier,
    parameters: Iterable[Parameter],
    stored: Mapping[str, Any],
    **options: Any,
) -> ValuesForm:
    declared, factors = by_key(parameters), dossier.design.factors
    return ValuesForm(
        stored,
        lambda values: Answers(declared, values, factors),
        context_of(factors),
        dossier.crediting.start,
        posted(request),
        **options,
    )


def render_page(request: HttpRequest, template: str, dossier: Dossier, **context: Any) -> HttpResponse:
    return render(request, f"assessments/{template}.html", _framed(request, dossier) | context)


def render_worksheet(
    request: HttpRequest,
    dossier: Dossier,
    forms: Sequence[ValuesForm],
    template: str = "edit",
    **context: Any,
) -> HttpResponse:
    return render_forms(
        request, f"assessments/{template}.html", forms, **_framed(request, dossier), **context
    )


def _framed(request: HttpRequest, dossier: Dossier) -> dict[str, Any]:
    return {
        "project": dossier.project,
        "dossier": dossier,
        "banners": banners.render(request, dossier.project),
    }
