"""The default tables."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.results import FactorRowSerializer
from cdmportal.api.routing import Call, Routes
from cdmportal.api.serializers import Output
from methodologies.models import DefaultFactor
from methodologies.shipped import TABLES

routes = Routes("Default factors")


class FactorTableSerializer(Output):
    key = serializers.CharField()
    title = serializers.CharField()
    units = serializers.ListField(child=serializers.CharField())


class FactorSerializer(FactorRowSerializer):
    id = serializers.IntegerField()
    is_edited = serializers.BooleanField(help_text="An administrator has changed it, so upgrades leave it.")


class FactorQuery(Input):
    table = serializers.CharField(required=False)
    key = serializers.CharField(required=False)
    confirmed = serializers.BooleanField(required=False)


@routes("GET", "factor-tables/", FactorTableSerializer(many=True), any_token=True)
def list_factor_tables(call: Call) -> list[dict[str, Any]]:
    return [vars(table) | {"key": key} for key, table in TABLES.items()]


@routes("GET", "factors/", FactorSerializer(many=True), query=FactorQuery, any_token=True)
def list_factors(call: Call) -> QuerySet[DefaultFactor]:
    return DefaultFactor.objects.filter(**call.query)
