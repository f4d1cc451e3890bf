"""The OpenAPI document."""

from functools import cache
from typing import Any

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from cdmportal.api.limits import CostlyThrottle


@cache
def openapi_document() -> Any:
    """Made once, since it takes most of a second and is the same for everyone."""
    return SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]


class SchemaView(SpectacularAPIView):
    throttle_classes = [CostlyThrottle]
    schema = None  # it does not describe itself

    def get(self, request: Request) -> Response:
        return Response(openapi_document())
