from typing import Any
from uuid import UUID

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from monitoring.meters import register
from monitoring.meters.forms import CalibrationForm, MeterForm, NewMeterForm, ReplacementForm
from monitoring.meters.links import subject_choice
from monitoring.meters.models import Calibration, Meter
from monitoring.meters.notes import EvidenceNotes
from monitoring.meters.standing import lapses, standing_today
from monitoring.meters.subjects import Subjects
from monitoring.readings.slots import Slot
from projects.access import get_project, signed_in
from projects.design import Design
from projects.forms.refusals import refusals_as_messages, refusals_shown_on
from projects.models import Action, Project


@require_safe
def meter_list(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    subjects = Subjects(project)
    rows = [
        (meter, subjects.label(meter.place), standing_today(meter))
        for meter in project.meters.prefetch_related("calibrations")
    ]
    return render(request, "meters/list.html", {"project": project, "rows": rows})


@require_safe
def meter_page(request: HttpRequest, project_id: UUID, meter_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id)
    meter = get_object_or_404(project.meters.prefetch_related("calibrations__evidence"), pk=meter_id)
    context = {
        "project": project,
        "meter": meter,
        "measures": Subjects(project).label(meter.place),
        "standing": standing_today(meter),
        "lapses": lapses(meter, timezone.localdate()),
    }
    return render(request, "meters/meter.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def add(request: HttpRequest, project_id: UUID) -> HttpResponse:
    project = get_project(request.user, project_id, Action.EDIT)
    form = NewMeterForm(
        Design(project),
        request.POST or None,
        initial={name: request.GET.get(name) for name in ("subject", "channel")},
    )
    if form.is_valid():
        with refusals_shown_on(form):
            meter = register.add_meter(signed_in(request), project, **form.arguments())
            messages.success(request, "The meter is registered. Now record its first calibration.")
            return redirect("meters:calibration-add", project.pk, meter.pk)
    return _ask(request, project, None, form, "Add a meter")


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, project_id: UUID, meter_id: UUID) -> HttpResponse:
    meter = _editable_meter(request, project_id, meter_id)
    form = MeterForm(request.POST or None, initial=_fields_of(meter, register.METER_FIELDS))
    heading = f"Change {meter.serial or 'the meter'}"
    if form.is_valid():
        with refusals_shown_on(form):
            return redirect(register.update_meter(signed_in(request), meter, changes=form.cleaned_data))
    delete_url = reverse("meters:delete", args=[project_id, meter_id])
    return _ask(request, meter.project, meter, form, heading, delete_url)


@require_http_methods(["GET", "HEAD", "POST"])
def replace(request: HttpRequest, project_id: UUID, meter_id: UUID) -> HttpResponse:
    meter = _editable_meter(request, project_id, meter_id)
    form = ReplacementForm(request.POST or None, initial=_fields_of(meter, ("description", "max_error")))
    if form.is_valid():
        with refusals_shown_on(form):
            new = register.replace_meter(signed_in(request), meter, **form.cleaned_data)
            messages.success(request, "The new meter is registered. Now record its first calibration.")
            return redirect("meters:calibration-add", project_id, new.pk)
    return _ask(request, meter.project, meter, form, f"The meter that replaces {meter.serial or 'this one'}")


@require_POST
def delete(request: HttpRequest, project_id: UUID, meter_id: UUID) -> HttpResponse:
    with refusals_as_messages(request):
        register.delete_meter(signed_in(request), _editable_meter(request, project_id, meter_id))
        messages.success(request, "The meter is deleted.")
    return redirect("meters:list", project_id)


@require_http_methods(["GET", "HEAD", "POST"])
def add_calibration(request: HttpRequest, project_id: UUID, meter_id: UUID) -> HttpResponse:
    meter = _editable_meter(request, project_id, meter_id)
    form = CalibrationForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with refusals_shown_on(form):
            register.add_calibration(signed_in(request), meter, **form.cleaned_data)
            return redirect(meter)
    return _ask(request, meter.project, meter, form, f"Record a calibration of {meter.serial or 'the meter'}")


@require_http_methods(["GET", "HEAD", "POST"])
def edit_calibration(
    request: HttpRequest, project_id: UUID, meter_id: UUID, calibration_id: UUID
) -> HttpResponse:
    meter = _editable_meter(request, project_id, meter_id)
    calibration = get_object_or_404(meter.calibrations, pk=calibration_id)
    initial = _fields_of(calibration, register.CALIBRATION_FIELDS)
    form = CalibrationForm(request.POST or None, request.FILES or None, initial=initial)
    if form.is_valid():
        changes = dict(form.cleaned_data)
        file = changes.pop("file")
        with refusals_shown_on(form):
            register.update_calibration(signed_in(request), calibration, changes=changes, file=file)
            return redirect(meter)
    delete_url = reverse("meters:calibration-delete", args=[project_id, meter_id, calibration_id])
    return _ask(request, meter.project, meter, form, "Change the calibration", delete_url)


@require_POST
def delete_calibration(
    request: HttpRequest, project_id: UUID, meter_id: UUID, calibration_id: UUID
) -> HttpResponse:
    meter = _editable_meter(request, project_id, meter_id)
    with refusals_as_messages(request):
        register.delete_calibration(
            signed_in(request), get_object_or_404(meter.calibrations, pk=calibration_id)
        )
    return redirect(meter)


def series_panel(request: HttpRequest, project: Project, slot: Slot) -> str:
    """The meters and evidence of a value, for the page of its readings."""
    meters = project.meters.filter(component=slot.component, key=slot.key).prefetch_related("calibrations")
    query = {"subject": subject_choice(slot.place), "channel": slot.channel}
    context = {
        "project": project,
        "standings": [standing_today(meter) for meter in meters],
        "add_url": reverse("meters:add", args=[project.pk], query=query),
        "evidence": EvidenceNotes(request, project)(slot.place),
    }
    return render_to_string("meters/series_panel.html", context)


def _editable_meter(request: HttpRequest, project_id: UUID, meter_id: UUID) -> Meter:
    return get_object_or_404(get_project(request.user, project_id, Action.EDIT).meters, pk=meter_id)


def _fields_of(row: Meter | Calibration, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def _ask(
    request: HttpRequest,
    project: Project,
    meter: Meter | None,
    form: Form,
    heading: str,
    delete_url: str = "",
) -> HttpResponse:
    back = meter.get_absolute_url() if meter else reverse("meters:list", args=[project.pk])
    context = {"project": project, "form": form, "heading": heading, "back": back, "delete_url": delete_url}
    return render(request, "meters/form.html", context)
