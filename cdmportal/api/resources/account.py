"""The caller's own account."""

from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.tokens import TokenSerializer
from cdmportal.api.routing import Call, Routes, find
from cdmportal.api.serializers import ModelOutput, NameSerializer, Output
from monitoring.review import notices
from monitoring.review.models import Notice
from projects import accounts

routes = Routes("Account")


class CallerSerializer(Output):
    email = serializers.CharField(source="user.email")
    name = serializers.CharField(source="user.name")
    organisation = serializers.CharField(source="user.organisation", allow_null=True)
    is_administrator = serializers.BooleanField(source="user.is_administrator")
    token = TokenSerializer(allow_null=True, help_text="Null in a browser's session.")


class NoticeSerializer(ModelOutput):
    class Meta:
        model = Notice
        fields = ["id", "project", "text", "path", "created_at", "read_at"]


class NoticeQuery(Input):
    unread = serializers.BooleanField(required=False, source="read_at__isnull")


@routes("GET", "", CallerSerializer, any_token=True)
def get_caller(call: Call) -> Call:
    """Whom the API takes you for: the way to try a token."""
    return call


@routes("PUT", "profile/", CallerSerializer, body=NameSerializer)
def change_own_name(call: Call) -> Call:
    call.user = accounts.rename_self(call.user, **call.body)
    return call


@routes("GET", "notices/", NoticeSerializer(many=True), query=NoticeQuery)
def list_notices(call: Call) -> QuerySet[Notice]:
    return notices.notices_of(call.user).filter(**call.query)


@routes("POST", "notices/read/")
def mark_notices_read(call: Call) -> None:
    notices.mark_read(notices.notices_of(call.user))


@routes("POST", "notices/<uuid:notice_id>/read/")
def mark_notice_read(call: Call, notice_id: UUID) -> None:
    own = notices.notices_of(call.user)
    notices.mark_read(own.filter(pk=find(own, pk=notice_id).pk))
