"""The caller's tokens."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api import tokens
from cdmportal.api.models import Token
from cdmportal.api.parsing import Input
from cdmportal.api.routing import Call, Routes, find
from cdmportal.api.serializers import ModelOutput, Output
from methodologies.engine.errors import InputError

routes = Routes("Account", any_token=True)


class TokenSerializer(ModelOutput):
    class Meta:
        model = Token
        fields = ["id", "name", "project", "read_only", "made_by", "created_at", "expires_at", "last_used_at"]


class IssuedTokenSerializer(Output):
    token = TokenSerializer()
    secret = serializers.CharField(help_text="Given only now.")


class NewTokenSerializer(Input):
    name = serializers.CharField(help_text="What will use it.")
    project = serializers.UUIDField(required=False, help_text="The one project that it reaches.")
    read_only = serializers.BooleanField(required=False)  # type: ignore[assignment]
    days = serializers.IntegerField(
        required=False, min_value=1, max_value=36_500, help_text="By default, until it is revoked."
    )


@routes("GET", "tokens/", TokenSerializer(many=True))
def list_tokens(call: Call) -> QuerySet[Token]:
    """All of yours; but a token that is limited to one project, or was made by a token, sees only those it made."""
    is_lesser = call.token and (call.token.project_id or call.token.made_by_id)
    return call.user.tokens.filter(made_by=call.token) if is_lesser else call.user.tokens.all()


@routes("POST", "tokens/", IssuedTokenSerializer, status=201, body=NewTokenSerializer)
def create_token(call: Call) -> dict[str, Any]:
    """One that a token makes reaches no further, ends no later, is revoked with it, and makes no others."""
    if "project" in call.body:
        call.body["project"] = find(call.projects(), pk=call.body["project"])
    token, secret = tokens.create_token(call.user, made_by=call.token, **call.body)
    return {"token": token, "secret": secret}


@routes("DELETE", "tokens/<uuid:token_id>/")
def revoke_token(call: Call, token_id: UUID) -> None:
    """The tokens that it has made go with it."""
    tokens.revoke_token(find(list_tokens(call), pk=token_id))


@routes("DELETE", "tokens/current/", writes=False)
def revoke_current_token(call: Call) -> None:
    """The one that this request carries, even if it can only read."""
    if call.token is None:
        raise InputError("This request carries no token. Revoke one by its id.")
    tokens.revoke_token(call.token)
