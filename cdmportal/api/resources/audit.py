"""Who changed what: in a project, and outside any."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.routing import PROJECT, Call, Routes
from cdmportal.api.serializers import Output
from projects import audit
from projects.models import AuditEntry

routes = Routes("Audit log")


class AuditEntrySerializer(Output):
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    email = serializers.CharField()
    role = serializers.CharField()
    event = serializers.CharField()
    summary = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)
    digest = serializers.CharField()


class AuditQuery(Input):
    event = serializers.CharField(
        required=False, source="event__startswith", help_text="Or its start: period."
    )
    email = serializers.CharField(required=False, source="email__iexact")
    search = serializers.CharField(required=False, help_text="Anywhere in an entry.")
    after = serializers.IntegerField(
        required=False, source="number__gt", min_value=0, max_value=2**53, help_text="An entry's number."
    )


class AuditChainSerializer(Output):
    length = serializers.IntegerField()
    digest = serializers.CharField(
        help_text="Of its last entry. Keep it, to show later that nothing was rewritten."
    )
    fault = serializers.CharField(allow_null=True, help_text="Null where the chain is whole.")


def _asked_for(call: Call, entries: QuerySet[AuditEntry]) -> QuerySet[AuditEntry]:
    if search := call.query.pop("search", ""):
        entries = audit.mentioning(entries, search)
    return entries.filter(**call.query).order_by("number")


@routes("GET", PROJECT + "audit/", AuditEntrySerializer(many=True), query=AuditQuery)
def list_audit_entries(call: Call) -> QuerySet[AuditEntry]:
    """The oldest first."""
    return _asked_for(call, audit.entries_of(call.project))


@routes("GET", PROJECT + "audit/check/", AuditChainSerializer, costly=True)
def check_audit_log(call: Call) -> dict[str, Any]:
    """Works out every entry's hash again."""
    chain = audit.chain_of(call.project)
    return vars(chain) | {"fault": audit.find_fault(chain)}


@routes("GET", "site/audit/", AuditEntrySerializer(many=True), query=AuditQuery, administrators_only=True)
def list_site_audit_entries(call: Call) -> QuerySet[AuditEntry]:
    """Accounts, tokens and default values. It names no project."""
    return _asked_for(call, audit.site_entries())
