"""The caller's own account."""

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api import tokens
from cdmportal.api.models import Token
from cdmportal.api.parsing import Input
from cdmportal.api.routing import Call, Routes
from cdmportal.api.serializers import ModelOutput, Output
from methodologies.engine.errors import InputError
from monitoring.review import notices
from monitoring.review.models import Notice

routes = Routes("Account")


class TokenSerializer(ModelOutput):
    class Meta:
        model = Token
        fields = ["name", "project", "read_only", "expires_at"]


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


@routes("DELETE", "token/", any_token=True, writes=False)
def revoke_token(call: Call) -> None:
    """The one that this request carries. Tokens are made at /tokens/, never by another token."""
    if call.token is None:
        raise InputError("This request carries no token. Revoke one at /tokens/.")
    tokens.revoke_token(call.token)


@routes("GET", "notices/", NoticeSerializer(many=True), query=NoticeQuery)
def list_notices(call: Call) -> QuerySet[Notice]:
    return notices.notices_of(call.user).filter(**call.query)


@routes("POST", "notices/read/")
def mark_notices_read(call: Call) -> None:
    notices.mark_read(notices.notices_of(call.user))
