from typing import Any

from django.http import Http404
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.routing import Call, Routes
from cdmportal.api.serializers import Output, texts
from methodologies.engine.declarations import Methodology, Parameter, TableDefault
from methodologies.engine.errors import InputError
from methodologies.engine.factors import Factors
from methodologies.library import all_methodologies, find_methodology
from methodologies.tables import current_factors

routes = Routes("Methodologies")


class ChoiceSerializer(Output):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]


class ColumnSerializer(ChoiceSerializer):
    symbol = serializers.CharField()
    cite = serializers.CharField(help_text="Where the methodology's text defines it.")
    help = serializers.CharField()
    form = serializers.CharField(help_text="quantity, yes-no, date, text, choice, component or records.")
    role = serializers.CharField(help_text="fixed in the design; or monitored, as a property or a flow.")
    when = serializers.CharField(help_text="In words, the earlier answers that call for it.")
    must_be_given = serializers.BooleanField(help_text="Where it is called for.")
    many = serializers.BooleanField(help_text="It takes a list.")  # type: ignore[assignment]
    units = texts(help_text="Or any of the same dimension.")
    frequency = serializers.CharField(allow_null=True)
    default = serializers.JSONField(allow_null=True, help_text="A value, or the table and key of a factor.")
    default_note = serializers.CharField()
    choices = ChoiceSerializer(many=True)
    refers_to = serializers.CharField(help_text="The kind of component that it names.")


class ParameterSerializer(ColumnSerializer):
    columns = ColumnSerializer(many=True, help_text="Of each record.")


class ComponentKindSerializer(ChoiceSerializer):
    help = serializers.CharField()
    when = serializers.CharField()
    parameters = ParameterSerializer(many=True)


class QuestionSerializer(Output):
    key = serializers.CharField()
    text = serializers.CharField()
    cite = serializers.CharField()
    when = serializers.CharField()


class MethodologySummarySerializer(Output):
    key = serializers.CharField()
    version = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    scale = serializers.CharField()


class MethodologySerializer(MethodologySummarySerializer):
    parameters = ParameterSerializer(many=True)
    kinds = ComponentKindSerializer(many=True)
    questions = QuestionSerializer(many=True)


class VersionQuery(Input):
    version = serializers.CharField(required=False, help_text="By default, the newest.")


@routes("GET", "methodologies/", MethodologySummarySerializer(many=True), any_token=True)
def list_methodologies(call: Call) -> list[Methodology]:
    """Every version of each."""
    return all_methodologies()


@routes("GET", "methodologies/<str:key>/", MethodologySerializer, query=VersionQuery, any_token=True)
def get_methodology(call: Call, key: str) -> dict[str, Any]:
    """The keys that a project's `values`, `components` and `applicability` take."""
    try:
        methodology = find_methodology(key, **call.query)
    except InputError as error:
        raise Http404(str(error)) from None
    factors = current_factors()
    return vars(methodology) | {
        "parameters": [described_parameter(each, factors) for each in methodology.by_key.values()],
        "kinds": [
            vars(kind) | {"parameters": [described_parameter(each, factors) for each in kind.parameters]}
            for kind in methodology.kinds
        ],
    }


def described_parameter(parameter: Parameter, factors: Factors) -> dict[str, Any]:
    default = parameter.default
    return vars(parameter) | {
        "must_be_given": parameter.must_be_given,
        "default": vars(default) if isinstance(default, TableDefault) else default,
        "choices": [{"key": key, "label": label} for key, label in parameter.options(factors).items()],
        "columns": [described_parameter(column, factors) for column in parameter.columns],
    }
