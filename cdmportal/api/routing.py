"""Turns plain functions into DRF views.

One declaration gives an operation its permission check, the validation of its input, the form of its
reply and its entry in the OpenAPI document, so that these cannot disagree.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from inspect import getdoc
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponseBase
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer, FileField
from rest_framework.throttling import UserRateThrottle
from rest_framework.views import APIView

from cdmportal.api.errors import ErrorSerializer
from cdmportal.api.limits import CostlyThrottle, Pagination
from cdmportal.api.models import Token
from cdmportal.api.parsing import AnyAcceptNegotiation, Input, JSONParser
from methodologies.engine.errors import InputError
from projects.access import NotAMember, get_project, signed_in
from projects.models import Action, Project, User

PROJECT = "projects/<uuid:project_id>/"
FILE = OpenApiTypes.BINARY  # as a reply: the function returns the response itself

Kind = type[BaseSerializer[Any]]
Function = TypeVar("Function", bound=Callable[..., object])
Row = TypeVar("Row", bound=Model)


class Call:
    """What an operation is given, besides the rest of its path."""

    project: Project  # under PROJECT, with the user's role

    def __init__(self, request: Request, body_kind: Kind | None) -> None:
        self._request, self._body_kind = request, body_kind
        self.query: dict[str, Any] = {}
        self.user: User = signed_in(request)
        self.token = request.auth if isinstance(request.auth, Token) else None
        self.only_project = self.token.project_id if self.token else None

    @cached_property
    def body(self) -> dict[str, Any]:
        """Read when first needed, so that what the caller may not see is a 404 whatever they send."""
        return _valid(self._body_kind, self._request.data) if self._body_kind else {}

    def projects(self) -> QuerySet[Project]:
        projects = Project.objects.allowing(self.user)
        return projects.filter(pk=self.only_project) if self.only_project else projects


def find(rows: QuerySet[Row], **lookup: object) -> Row:
    is_text = not any("\0" in str(value) for value in lookup.values())
    if is_text and (row := rows.filter(**lookup).first()):
        return row
    raise Http404(f"There is no such {rows.model._meta.verbose_name}.")


@dataclass(frozen=True, kw_only=True)
class Operation:
    method: str
    route: str
    tag: str
    function: Callable[..., Any]
    reply: Any = None  # a serializer, one with many=True for pages of a list, FILE, or None for 204
    status: int = 200
    body: Kind | None = None
    query: type[Input] | None = None
    parsers: Sequence[type[BaseParser]] = ()  # by default JSON, or multipart as the body's files call for
    action: Action | None = None  # under PROJECT; by default VIEW to read, and EDIT to write
    writes: bool = True  # unless the method is GET
    any_token: bool = False  # outside PROJECT, a token that is limited to one project may call it too
    administrators_only: bool = False
    costly: bool = False

    def __call__(self, view: APIView, request: Request, **place: Any) -> HttpResponseBase:
        call = Call(request, self.body)
        self._admit(call, place.pop("project_id", None))
        if self.costly and not (throttle := CostlyThrottle()).allow_request(request, view):
            view.throttled(request, throttle.wait() or 1)
        if self.query:
            # A plain dict, or DRF would read an absent yes-or-no filter as a no.
            call.query = _valid(self.query, request.query_params.dict(), also_known=("page", "page_size"))
        try:
            return self._respond(self.function(call, **place), request)
        except InputError as error:
            # A service names its argument, but the caller knows it by the name of the field.
            if self.body and isinstance(error.place, str):
                error.place = dict(_fields_by_source(self.body())).get(error.place, error.place)
            raise

    def _admit(self, call: Call, project_id: Any) -> None:
        writes = self.writes and self.method != "get"
        if project_id:
            if call.only_project not in (None, project_id):
                raise NotAMember
            action = self.action or (Action.EDIT if writes else Action.VIEW)
            call.project = get_project(call.user, project_id, action)
        elif call.only_project and not self.any_token:
            raise PermissionDenied("This token is limited to one project.")
        if self.administrators_only and not call.user.is_administrator:
            raise PermissionDenied("Only an administrator can do this.")
        if writes and call.token and call.token.read_only:
            raise PermissionDenied("This token can only read.")

    def _respond(self, outcome: Any, request: Request) -> HttpResponseBase:
        if isinstance(outcome, HttpResponseBase):
            return outcome
        if self.reply is None:
            return Response(status=204)
        if getattr(self.reply, "many", False):
            pages, kind = Pagination(), type(self.reply.child)
            return pages.get_paginated_response(
                kind(pages.paginate_queryset(outcome, request), many=True).data
            )
        return Response(self.reply(outcome).data, self.status)

    def as_method(self) -> Callable[..., HttpResponseBase]:
        def method(view: APIView, request: Request, **place: Any) -> HttpResponseBase:
            return self(view, request, **place)

        refusals = (400, 401, 403, 404, 409, 429, *((413, 415) if self.body else ()))
        success = 204 if self.reply is None else (200, "*/*") if self.reply is FILE else self.status
        return extend_schema(
            operation_id=self.function.__name__,
            summary=self.function.__name__.replace("_", " ").capitalize(),
            description=getdoc(self.function) or "",
            tags=[self.tag],
            request=self.body,
            parameters=[self.query] if self.query else None,
            responses={success: self.reply, **dict.fromkeys(refusals, ErrorSerializer)},
        )(method)


def _valid(kind: Kind, data: Any, **context: Any) -> dict[str, Any]:
    serializer = kind(data=data, context=context)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _fields_by_source(serializer: BaseSerializer[Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, field in getattr(serializer, "fields", {}).items():
        if field.source == "*":
            yield from _fields_by_source(field, f"{prefix}{name}.")
        else:
            yield field.source, prefix + name


class Routes:
    """The operations under one heading of the docs. A function's name is its operationId, for good."""

    def __init__(self, tag: str, **shared: Any) -> None:
        self._shared = {"tag": tag, **shared}
        self.operations: list[Operation] = []

    def __call__(
        self, method: str, route: str, reply: Any = None, **options: Any
    ) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            given = {"method": method.lower(), "route": route, "function": function, "reply": reply}
            self.operations.append(Operation(**self._shared | options | given))
            return function

        return register


def url_patterns(groups: Iterable[Routes]) -> list[URLPattern]:
    """A view for each route, which is named after its first operation."""
    by_route: dict[str, list[Operation]] = {}
    for group in groups:
        for operation in group.operations:
            by_route.setdefault(operation.route, []).append(operation)
    return [path(route, _view(each), name=each[0].function.__name__) for route, each in by_route.items()]


def _parsers_for(kind: Kind) -> Sequence[type[BaseParser]]:
    fields = getattr(kind(), "fields", {}).values()
    files = [field for field in fields if isinstance(getattr(field, "child", field), FileField)]
    if any(field.required for field in files):
        return [MultiPartParser]
    return [JSONParser, MultiPartParser] if files else [JSONParser]


def _view(operations: list[Operation]) -> Callable[..., HttpResponseBase]:
    attributes = {
        "parser_classes": next(
            (each.parsers or _parsers_for(each.body) for each in operations if each.body), ()
        ),
        "content_negotiation_class": AnyAcceptNegotiation,
        "pagination_class": Pagination,
        "throttle_classes": [UserRateThrottle],
        "http_method_names": [each.method for each in operations],
        **{each.method: each.as_method() for each in operations},
    }
    view: type[APIView] = type(operations[0].function.__name__, (APIView,), attributes)
    return view.as_view()
