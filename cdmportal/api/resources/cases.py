"""Whole projects as case files: calculated, imported and exported."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from rest_framework import serializers

from cdmportal.api.parsing import Input, JSONParser, YAMLParser
from cdmportal.api.resources.periods import get_period
from cdmportal.api.resources.projects import ProjectSerializer, described_project
from cdmportal.api.resources.results import PeriodResultSerializer
from cdmportal.api.routing import PROJECT, Call, Routes
from cdmportal.api.serializers import Output
from methodologies.casefile import load_case, shapes
from methodologies.engine.calculation import calculate
from methodologies.engine.errors import InputError
from methodologies.tables import current_factors
from monitoring import transfer

routes = Routes("Case files")
_AS_CASE: dict[str, Any] = {"parsers": (JSONParser, YAMLParser), "costly": True}

EXAMPLE = {
    "format": 1,
    "name": "Made-up brewery",
    "methodology": "ACM0009",
    "crediting_period": {"start": "2015-01-01", "end": "2024-12-31"},
    "values": {"NCV_NG": "36 MJ/Nm3"},
    "components": [
        {
            "id": "boiler-1",
            "kind": "element_process",
            "values": {
                "fuel": "residual-fuel-oil",
                "efficiency_option": "E",
                "boiler_class": "old-oil",
                "eff_project": "91 %",
                "FF_project": {"unit": "Nm3", "readings": {"2015-01": 410000, "2015-02": 395000}},
            },
        }
    ],
    "periods": [{"start": "2015-01-01", "end": "2015-02-28"}],
}


class CaseSerializer(serializers.BaseSerializer[Any]):
    """Passes a case through: the engine's own parser judges it."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        return shapes.mapping(data)

    def to_representation(self, instance: Any) -> Any:
        return instance


class CaseSchema(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
    target_class = CaseSerializer

    def map_serializer(self, auto_schema: object, direction: str) -> dict[str, Any]:
        return {
            "type": "object",
            "description": "A case file. It cannot name a meter file: give the readings themselves.",
            "required": ["format", "methodology", "crediting_period"],
            "properties": {
                "format": {"type": "integer"},
                "methodology": {"type": "string"},
                "crediting_period": {"type": "object"},
                "values": {"type": "object"},
                "components": {"type": "array", "items": {"type": "object"}},
                "periods": {"type": "array", "items": {"type": "object"}},
            },
            "example": EXAMPLE,
        }


class CalculationSerializer(Output):
    name = serializers.CharField()
    methodology = serializers.CharField()
    version = serializers.CharField()
    engine_version = serializers.CharField()
    periods = PeriodResultSerializer(many=True)


class CaseFilesSerializer(Input):
    case = serializers.FileField(help_text="YAML or JSON.")
    meter_files = serializers.ListField(
        child=serializers.FileField(), required=False, help_text="Those that the case names."
    )


class CaseQuery(Input):
    period = serializers.UUIDField(required=False, help_text="Only this period, under its own design.")


@routes(
    "POST", "calculate/", CalculationSerializer, body=CaseSerializer, writes=False, any_token=True, **_AS_CASE
)
def calculate_case(call: Call) -> dict[str, Any]:
    """With this portal's default values. Nothing is stored. Look at `checks` before relying on a figure."""
    case = load_case(call.body, current_factors())
    if not case.periods:
        raise InputError("The case has no monitoring period. Add one, with its start and end.", "periods")
    return calculate(case).as_json()


@routes("POST", "projects/import/", ProjectSerializer, status=201, body=CaseSerializer, **_AS_CASE)
def import_case(call: Call) -> dict[str, Any]:
    """A new project with its readings and periods, whole or not at all."""
    return described_project(transfer.import_case(call.user, call.body, name="a case sent through the API"))


@routes(
    "POST", "projects/import/files/", ProjectSerializer, status=201, body=CaseFilesSerializer, costly=True
)
def import_case_files(call: Call) -> dict[str, Any]:
    """The same, for a case that takes readings from meter files."""
    return described_project(transfer.import_uploads(call.user, **call.body))


@routes("GET", PROJECT + "case/", CaseSerializer, query=CaseQuery, costly=True)
def export_case(call: Call) -> dict[str, Any]:
    period = get_period(call, call.query["period"]) if call.query else None
    return transfer.export_case(call.project, period)
