"""Programmes' pages."""

from uuid import UUID

from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from methodologies.engine.errors import InputError
from projects.access import get_project, signed_in
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Action, Project
from projects.navigation import programme_panels
from projects.programmes import services
from projects.programmes.forms import ProgrammeForm
from projects.programmes.models import Programme
from projects.views.editing import posted


def programme_list(request: HttpRequest) -> HttpResponse:
    user, form = signed_in(request), ProgrammeForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect(services.create_programme(user, name=form.cleaned_data["name"]))
    seen = Count("activities", filter=Q(activities__project__in=Project.objects.allowing(user).values("pk")))
    programmes = Programme.objects.allowing(user).select_related("coordinator").annotate(seen=seen)
    return render(request, "programmes/list.html", {"programmes": programmes.order_by("name"), "form": form})


@require_safe
def programme_page(request: HttpRequest, programme_id: UUID) -> HttpResponse:
    user, programme = signed_in(request), _programme(request, programme_id)
    projects = list(Project.objects.allowing(user).filter(activity__programme=programme))
    is_coordinator = programme.coordinator_id == user.pk
    may_include = is_coordinator or any(project.may_edit for project in projects)
    context = {
        "programme": programme,
        "projects": projects,
        "is_coordinator": is_coordinator,
        "may_include": may_include,
        "candidates": Project.objects.allowing(user, Action.EDIT).filter(activity=None).only("name"),
        "panels": programme_panels.render(request, programme, projects) if projects else [],
    }
    return render(request, "programmes/programme.html", context)


@require_POST
def rename(request: HttpRequest, programme_id: UUID) -> HttpResponse:
    programme = _programme(request, programme_id)
    with refusals_as_messages(request):
        services.rename_programme(signed_in(request), programme, name=request.POST.get("name", ""))
    return redirect(programme)


@require_POST
def delete(request: HttpRequest, programme_id: UUID) -> HttpResponse:
    programme = _programme(request, programme_id)
    with refusals_as_messages(request):
        services.delete_programme(signed_in(request), programme)
        return redirect("programmes:list")
    return redirect(programme)


@require_POST
def include(request: HttpRequest, programme_id: UUID) -> HttpResponse:
    programme = _programme(request, programme_id)
    with refusals_as_messages(request):
        try:
            project_id = UUID(request.POST.get("project", ""))
        except ValueError:
            raise InputError("Choose a project to include.") from None
        project = get_project(request.user, project_id, Action.EDIT)
        services.include_activity(signed_in(request), programme, project=project)
        advice = (
            " Look at its design: a programme asks for more."
            if services.programme_answer(project) is False
            else ""
        )
        messages.success(request, f"{project} is included.{advice}")
    return redirect(programme)


@require_POST
def exclude(request: HttpRequest, programme_id: UUID, project_id: UUID) -> HttpResponse:
    programme, project = _programme(request, programme_id), get_project(request.user, project_id, Action.EDIT)
    with refusals_as_messages(request):
        services.exclude_activity(signed_in(request), programme, project=project)
        messages.success(request, f"{project} is taken out. Its design is unchanged.")
    return redirect("programmes:list")


def design_panel(request: HttpRequest, project: Project) -> str:
    answer = services.programme_answer(project)
    programme = Programme.objects.filter(activities__project=project).first()
    if answer is None and programme is None:
        return ""
    return render_to_string("programmes/design_panel.html", {"programme": programme, "answer": answer})


def _programme(request: HttpRequest, programme_id: UUID) -> Programme:
    programmes: QuerySet[Programme] = Programme.objects.allowing(signed_in(request))
    return get_object_or_404(programmes, pk=programme_id)
