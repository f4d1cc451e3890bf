"""The default tables."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.results import FactorRowSerializer
from cdmportal.api.routing import FILE, Call, Routes
from cdmportal.api.serializers import ModelOutput, Output, email_of, texts
from cdmportal.factors.files import table_file
from cdmportal.factors.models import FactorChange
from cdmportal.factors.publishing import published_changes
from methodologies.engine.errors import suggestion
from methodologies.models import DefaultFactor
from methodologies.shipped import TABLES

routes = Routes("Default values", any_token=True)
FACTOR_TABLE = "factor-tables/<str:table>/"


class FactorTableSerializer(Output):
    key = serializers.CharField()
    title = serializers.CharField()
    units = texts()


class FactorSerializer(FactorRowSerializer):
    id = serializers.IntegerField()
    is_edited = serializers.BooleanField(help_text="An administrator has changed it, so upgrades leave it.")


class FactorChangeSerializer(ModelOutput):
    before = FactorRowSerializer(allow_null=True)
    after = FactorRowSerializer(allow_null=True)

    class Meta:
        model = FactorChange
        fields = ["table", "key", "before", "after", "reason"]


class PublishedChangeSerializer(FactorChangeSerializer):
    author = email_of("publication.author")
    published_at = serializers.DateTimeField(source="publication.published_at")

    class Meta(FactorChangeSerializer.Meta):
        fields = [*FactorChangeSerializer.Meta.fields, "author", "published_at"]


class FactorQuery(Input):
    table = serializers.CharField(required=False)
    key = serializers.CharField(required=False)
    confirmed = serializers.BooleanField(required=False)


def known_table(table: str) -> str:
    if table not in TABLES:
        raise Http404(f"There is no such table. {suggestion(table, TABLES)}")
    return table


@routes("GET", "factor-tables/", FactorTableSerializer(many=True))
def list_factor_tables(call: Call) -> list[dict[str, Any]]:
    return [vars(table) | {"key": key} for key, table in TABLES.items()]


@routes("GET", FACTOR_TABLE + "history/", PublishedChangeSerializer(many=True))
def list_factor_changes(call: Call, table: str) -> QuerySet[FactorChange]:
    """Every old value with the reason for its change, the newest first. An upgrade's have no author."""
    return published_changes().filter(table=known_table(table))


@routes("GET", FACTOR_TABLE + "export/", FILE, costly=True)
def export_factor_table(call: Call, table: str) -> FileResponse:
    """A workbook, which an administrator can change and import again."""
    return table_file(known_table(table))


@routes("GET", "factors/", FactorSerializer(many=True), query=FactorQuery)
def list_factors(call: Call) -> QuerySet[DefaultFactor]:
    return DefaultFactor.objects.filter(**call.query)
