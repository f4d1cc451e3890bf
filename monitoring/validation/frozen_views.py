"""A design as it was submitted or registered."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from monitoring.validation import summary
from monitoring.validation.models import DesignSnapshot
from monitoring.validation.revisions import changes_since_last
from monitoring.validation.snapshots import dossier_of, get_snapshot
from projects.access import signed_in
from projects.assessments.views.baseline import conclusion_context, find_subject
from projects.assessments.views.estimate import estimate_context


@require_safe
def snapshot_page(request: HttpRequest, snapshot_id: UUID) -> HttpResponse:
    snapshot = get_snapshot(signed_in(request), snapshot_id)
    dossier = dossier_of(snapshot)
    result = dossier.estimate.result
    context = {
        "dossier": dossier,
        "description": summary.description(dossier),
        "differences": changes_since_last(snapshot.version, dossier),
        "design_tables": [summary.applicability(dossier), *summary.fixed_values(dossier)],
        "plan_tables": [summary.boundary(dossier), *summary.monitoring_plan(dossier)],
        "registered_estimate": not result and summary.registered_estimate(snapshot),
        **(estimate_context(request, dossier, result) if result else {}),
    }
    return render(request, "validation/snapshot.html", _frame(snapshot) | context)


@require_safe
def baseline_page(request: HttpRequest, snapshot_id: UUID) -> HttpResponse:
    snapshot = get_snapshot(signed_in(request), snapshot_id)
    context = conclusion_context(request, find_subject(request, dossier_of(snapshot)))
    return render(request, "validation/snapshot_baseline.html", _frame(snapshot) | context)


def _frame(snapshot: DesignSnapshot) -> dict[str, Any]:
    version = snapshot.version
    return {"snapshot": snapshot, "version": version, "project": version.project, "current_tab": "Validation"}
