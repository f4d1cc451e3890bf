"""Results with their derivations, in the form that `cdmportal calculate --json` prints."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.periods import PERIOD, RunSerializer, VintageSerializer, period_of
from cdmportal.api.routing import Call, Routes, find
from cdmportal.api.serializers import CheckSerializer, Output, PlaceSerializer
from methodologies.engine.errors import InputError, quoted
from monitoring.models import Run
from projects.changes import Conflict

routes = Routes("Periods and results")


class SourceSerializer(Output):
    kind = serializers.CharField()
    text = serializers.CharField()
    place = PlaceSerializer(required=False)
    interval = serializers.CharField(required=False)
    refs = serializers.ListField(child=serializers.CharField(), required=False)


class StepSerializer(Output):
    """An input, which has a `source`, or a calculated figure, which has a `formula` over earlier steps."""

    id = serializers.CharField()
    symbol = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField()
    unit = serializers.CharField()
    component = serializers.CharField(required=False)
    year = serializers.IntegerField(required=False)
    cite = serializers.CharField(required=False)
    formula = serializers.JSONField(required=False, help_text="A number, a step's id, or [operator, ...].")
    source = SourceSerializer(required=False)  # type: ignore[assignment]


class FactorRowSerializer(Output):
    table = serializers.CharField()
    key = serializers.CharField()
    name = serializers.CharField()
    value = serializers.FloatField()
    lower = serializers.FloatField(allow_null=True)
    upper = serializers.FloatField(allow_null=True)
    unit = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    valid_from = serializers.DateField(allow_null=True)
    valid_to = serializers.DateField(allow_null=True)
    confirmed = serializers.BooleanField()
    attributes = serializers.DictField()


class VintageResultSerializer(VintageSerializer):
    start = serializers.DateField()
    end = serializers.DateField()
    step_ids = serializers.DictField(child=serializers.CharField(), help_text="Each figure's step.")


class PeriodResultSerializer(Output):
    """In t CO2e. The figures are absent where a value was missing or refused, and `checks` says why."""

    start = serializers.DateField()
    end = serializers.DateField()
    BE = serializers.FloatField(required=False)
    PE = serializers.FloatField(required=False)
    LE = serializers.FloatField(required=False)
    ER = serializers.FloatField(required=False)
    creditable = serializers.IntegerField(required=False)
    vintages = VintageResultSerializer(many=True)
    checks = CheckSerializer(many=True)
    carry_over = serializers.DictField(help_text="What the next period takes over, such as a `loss`.")
    loss_step_id = serializers.CharField()
    steps = StepSerializer(many=True)
    factors = FactorRowSerializer(many=True)
    factor_keys = serializers.ListField(child=serializers.CharField())


class StoredResultSerializer(PeriodResultSerializer):
    run = serializers.UUIDField()


class ResultQuery(Input):
    run = serializers.UUIDField(required=False, help_text="An earlier run, such as a submission's.")
    step = serializers.CharField(
        required=False, help_text="Of the steps, only this and all that it rests on."
    )


def run_of(call: Call, period_id: UUID) -> Run:
    """The one that the query names, or else the latest, but never one that a change has outdated."""
    period = period_of(call, period_id)
    if "run" in call.query:
        return find(period.runs.all(), pk=call.query["run"])
    if period.run is None or period.is_stale:
        raise Conflict("The latest change is being calculated. Ask again in a moment.", code="calculating")
    return period.run


@routes("GET", PERIOD + "result/", StoredResultSerializer, query=ResultQuery)
def get_result(call: Call, period_id: UUID) -> dict[str, Any]:
    """The reply is 409 with the code `calculating` until the latest change has been calculated."""
    run = run_of(call, period_id)
    result = run.result.as_json() | {"run": run.pk}
    if step_id := call.query.get("step"):
        if step_id not in run.result.derivation:
            raise InputError(f"There is no step {quoted(step_id)}. Start from a vintage's step_ids.", "step")
        result["steps"] = [step.as_json() for step in run.result.derivation.beneath(step_id)]
    return result


@routes("GET", PERIOD + "runs/", RunSerializer(many=True))
def list_runs(call: Call, period_id: UUID) -> QuerySet[Run]:
    """The newest first."""
    return period_of(call, period_id).runs.order_by("-created_at")
