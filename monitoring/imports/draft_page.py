"""The page on which a file's columns are chosen, checked and confirmed."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from monitoring.imports import services
from monitoring.imports.forms import FILE_OPTIONS, MappingForm
from monitoring.imports.models import Import
from monitoring.runs.cases import project_slots
from projects.access import signed_in
from projects.changes import Conflict
from projects.forms.refusals import refusals_shown_on

_CURES = {
    "unit": "Enter the unit above.",
    "where": "Choose one meter’s rows above or, if each row is a delivery or a session, say so.",
}


def draft_page(request: HttpRequest, record: Import) -> HttpResponse:
    context: dict[str, Any] = {"project": record.project, "record": record}
    if not record.contents:  # the file could not be opened
        return render(request, "imports/draft.html", context)
    data = request.POST if request.method == "POST" else None
    form = MappingForm(
        record.contents, project_slots(record.project), record.mapping or [], record.project.timezone, data
    )
    if form.is_valid():
        with refusals_shown_on(form):
            try:
                _submit(request, record, form)
            except Conflict as conflict:
                messages.error(request, conflict.message)
            return redirect(record)
    return render(request, "imports/draft.html", context | _layout(record, form))


def _submit(request: HttpRequest, record: Import, form: MappingForm) -> None:
    user, version = signed_in(request), form.cleaned_data["version"]
    confirms = "confirm" in request.POST
    # Only what has been previewed can be confirmed.
    if confirms and not set(form.changed_data) - {"reason", "version"}:
        services.confirm_import(user, record, reason=form.cleaned_data["reason"], version=version)
        return
    services.map_columns(user, record, mapping=form.mapping(), version=version)
    if confirms:
        messages.info(request, "You changed how the file is read. Check the new preview, then import.")


def _layout(record: Import, form: MappingForm) -> dict[str, Any]:
    repeats_times = any(sheet["repeats_times"] for sheet in record.contents)
    outcomes = {
        outcome["series"]: outcome
        | {
            "cure": _CURES.get(outcome["option"]),
            "shows_filters": outcome["where"] or outcome["option"] == "where",
        }
        for outcome in record.preview
    }
    open_options = {o["option"]: o["error"] for o in reversed(record.preview) if o["option"] in FILE_OPTIONS}
    fields = form.series_fields()
    return {
        "form": form,
        "mapped": [(each, outcomes[each.slot.id]) for each in fields if each.slot.id in outcomes],
        "unmapped": sorted(
            (each for each in fields if each.slot.id not in outcomes),
            key=lambda each: not each.slot.parameter.required,
        ),
        "repeats_times": repeats_times,
        "questions": [form.question(option) for option in open_options],
        "causes": list(open_options.values()),
        "file_fields": [form[option] for option in FILE_OPTIONS if option not in open_options],
        "totals": {
            "errors": sum(bool(outcome["error"]) for outcome in record.preview),
            **{
                name: sum(o.get(name, 0) for o in record.preview)
                for name in ("added", "replaced", "unchanged")
            },
        },
    }
