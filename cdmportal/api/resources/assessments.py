"""The worksheets of the design stage, and what follows from them."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.methodologies import ParameterSerializer, described_parameter
from cdmportal.api.resources.results import PeriodResultSerializer, StepSerializer
from cdmportal.api.routing import PROJECT, Call, Routes, find
from cdmportal.api.serializers import CheckSerializer, Output, optional_text, texts
from methodologies.design import lifetime
from methodologies.design.estimate import Estimate, expected_parameters
from methodologies.engine.declarations import Parameter
from methodologies.engine.errors import InputError, suggestion
from monitoring.validation.models import DesignSnapshot
from monitoring.validation.snapshots import dossier_of
from projects.assessments import description, services
from projects.assessments.dossier import Dossier, Kind
from projects.assessments.tables import appraisal_tables

routes = Routes("Design stage")


class SnapshotQuery(Input):
    snapshot = serializers.UUIDField(
        required=False, help_text="A design as it was submitted or registered. By default, the live one."
    )


class WorksheetKeySerializer(Input):
    kind = serializers.ChoiceField(Kind.choices)
    component = optional_text(help_text="Leave it out for the project as a whole.")


class WorksheetQuery(WorksheetKeySerializer, SnapshotQuery):
    pass


class WorksheetChangeSerializer(WorksheetKeySerializer):
    values = serializers.DictField(source="changes", help_text="Only the keys to change; null removes one.")
    expected = serializers.DictField(required=False, help_text="What you last saw under those keys.")


class WorksheetSerializer(Output):
    values = serializers.DictField()
    parameters = ParameterSerializer(many=True, help_text="The keys that it takes.")


class UnansweredSerializer(Output):
    stage = serializers.CharField()
    key = serializers.CharField()
    message = serializers.CharField()


class TableSerializer(Output):
    title = serializers.CharField()
    head = texts()
    rows = serializers.ListField(child=texts(), help_text="As the pages print them.")


class ConclusionSerializer(Output):
    component = serializers.CharField(help_text="Empty where the project is assessed as a whole.")
    verdict = serializers.CharField(help_text="incomplete, additional, not-additional or not-applicable.")
    baseline = serializers.CharField(allow_null=True)
    reasons = texts()
    gaps = UnansweredSerializer(many=True)
    tables = TableSerializer(many=True, help_text="Of the investment analysis and its sensitivity.")
    steps = StepSerializer(many=True)


class EstimateSerializer(Output):
    result = PeriodResultSerializer(source="result.as_json", allow_null=True)
    faults = CheckSerializer(many=True, help_text="What stands in the way of a result.")


def find_snapshot(call: Call, snapshot_id: UUID) -> DesignSnapshot:
    return find(DesignSnapshot.objects.all(), pk=snapshot_id, version__project=call.project)


def dossier_asked(call: Call) -> Dossier:
    if "snapshot" in call.query:
        return dossier_of(find_snapshot(call, call.query["snapshot"]))
    return Dossier.of(call.project)


def component_asked(call: Call, known: Collection[str]) -> str:
    """`known` are those that have an assessment; the empty one is the project as a whole."""
    component: str = call.query.get("component", "")
    if component not in known:
        cure = "Leave it out." if "" in known else suggestion(component, known)
        raise InputError(f"It has no worksheet of this kind. {cure}", "component")
    return component


@routes("GET", PROJECT + "worksheet/", WorksheetSerializer, query=WorksheetQuery)
def get_worksheet(call: Call) -> dict[str, Any]:
    """The answers on baseline and additionality, remaining lifetime, expected values, or the description."""
    dossier, kind = dossier_asked(call), call.query["kind"]
    parameters = _parameters_by_component(dossier, kind)
    component = component_asked(call, parameters)
    return {
        "values": dossier.values(kind, component),
        "parameters": [described_parameter(each, dossier.design.factors) for each in parameters[component]],
    }


def _parameters_by_component(dossier: Dossier, kind: str) -> dict[str, list[Parameter]]:
    if kind == Kind.BASELINE:
        stages = {subject.key: subject.assessment.parameters.values() for subject in dossier.subjects}
        return {key: [each for stage in own for each in stage] for key, own in stages.items()}
    if kind == Kind.ESTIMATE:
        return {key: expected_parameters(answers) for key, answers in dossier.owners.items()}
    if kind == Kind.LIFETIME:
        return {life.component.key: list(lifetime.PARAMETERS) for life in dossier.service_lives}
    return {"": list(description.PARAMETERS)}


@routes("PATCH", PROJECT + "worksheet/", body=WorksheetChangeSerializer)
def update_worksheet(call: Call) -> None:
    kind, component = call.body.pop("kind"), call.body.pop("component", "")
    if kind == Kind.BASELINE:
        services.set_baseline_answers(call.user, call.project, component=component, **call.body)
    elif kind == Kind.ESTIMATE:
        services.set_expected_values(call.user, call.project, component=component, **call.body)
    elif kind == Kind.LIFETIME:
        services.set_remaining_lifetime(
            call.user, find(call.project.components.all(), key=component), **call.body
        )
    elif component:
        raise InputError("The description is of the project as a whole. Leave this out.", "component")
    else:
        services.set_description(call.user, call.project, **call.body)


@routes("GET", PROJECT + "conclusions/", ConclusionSerializer(many=True), query=SnapshotQuery)
def list_conclusions(call: Call) -> list[dict[str, Any]]:
    """On the baseline scenario and additionality."""
    return [
        {
            "component": subject.key,
            "verdict": subject.assessment.verdict,
            "baseline": subject.assessment.baseline and subject.assessment.baseline.label,
            "reasons": [reason for _, reason in subject.assessment.reasons],
            "gaps": subject.assessment.gaps,
            "tables": appraisal_tables(found).values() if (found := subject.assessment.appraisal) else [],
            "steps": subject.assessment.derive()[0].as_json(),
        }
        for subject in dossier_asked(call).subjects
    ]


@routes("GET", PROJECT + "estimate/", EstimateSerializer, query=SnapshotQuery, costly=True)
def get_estimate(call: Call) -> Estimate:
    """Ex ante, for each year of the crediting period."""
    return dossier_asked(call).estimate
