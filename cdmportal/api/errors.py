"""Every refusal and fault, in one shape."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from methodologies.engine.errors import InputError
from projects.changes import Conflict

logger = logging.getLogger(__name__)


class ErrorDetailSerializer(serializers.Serializer[Any]):
    place = serializers.CharField(help_text="The field or value at fault; empty for the request as a whole.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="For programs, such as invalid-value, frozen or reason-needed.")
    message = serializers.CharField(help_text="For people: the place, the cause and the cure.")
    details = ErrorDetailSerializer(many=True)


def error_body(code: str, *faults: tuple[str, str]) -> dict[str, Any]:
    """Each fault is a place and a message."""
    return {
        "code": code,
        "message": " ".join(f"{place}: {message}" if place else message for place, message in faults),
        "details": [{"place": place, "message": message} for place, message in faults],
    }


def handle_exception(error: Exception, context: Mapping[str, Any]) -> Response:
    if isinstance(error, InputError):
        body = error_body(error.code, (str(error.place or ""), error.message))
        return Response(body, 409 if isinstance(error, Conflict) else 400)
    if isinstance(error, exceptions.ValidationError):
        return Response(error_body("invalid-value", *_flattened(error.detail)), 400)
    status, code, message = _described(error)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if wait := getattr(error, "wait", None):
        headers["Retry-After"] = str(int(wait))
    return Response(error_body(code, ("", message)), status, headers=headers)


def _described(error: Exception) -> tuple[int, str, str]:
    match error:
        case Http404():
            return 404, "not-found", str(error) or "There is no such thing."
        case PermissionDenied():
            return 403, "permission-denied", str(error) or "Your role does not allow this."
        case exceptions.NotAuthenticated():
            return (
                401,
                "not-authenticated",
                "Send the header Authorization: Bearer TOKEN. Make one at /tokens/.",
            )
        case exceptions.APIException():
            return error.status_code, error.default_code.replace("_", "-"), str(error.detail)
        case RequestDataTooBig():
            limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
            return 413, "too-large", f"A request may be at most {limit} MB. Split it, or import a file."
        case SuspiciousOperation():
            return 400, "parse-error", "The request has too many parts, or parts that cannot be read."
    logger.error("The API met a fault", exc_info=error)
    return 500, "server-error", "The portal met a fault. Its log has more, under this reply's X-Request-ID."


def _flattened(detail: object, place: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            yield from _flattened(inner, place if key == "non_field_errors" else f"{place}.{key}".lstrip("."))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flattened(inner, place if isinstance(inner, str) else f"{place}.{index}")
    else:
        yield place, str(detail)
