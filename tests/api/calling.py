import io
from functools import cache

import openpyxl
import requests
import schemathesis
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import MULTIPART_CONTENT
from drf_spectacular.renderers import OpenApiJsonRenderer

from cdmportal.api.schema import openapi_document
from cdmportal.api.tokens import create_token

GAS = "boiler-1/FF_project"


@cache
def api_schema():
    return schemathesis.openapi.from_file(
        OpenApiJsonRenderer().render(openapi_document(), renderer_context={}).decode()
    )


def assert_in_schema(method, path, reply):
    """Random requests seldom succeed, so the replies to the tests' own are held to the schema too."""
    headers = {name: [value] for name, value in reply.items()}
    request = requests.Request(method, f"http://testserver{path}").prepare()
    response = schemathesis.Response(
        reply.status_code, headers, reply.content, request, elapsed=0, verify=False
    )
    api_schema().find_operation_by_path(method, path).validate_response(response)


class Caller:
    """Calls the API with a token, checks the status, and gives the reply's JSON."""

    def __init__(self, user=None, *, secret="", **limits):
        self.token, self.secret = (None, secret) if secret else create_token(user, name="Logger", **limits)
        self.client = Client(headers={"authorization": f"Bearer {self.secret}"}, enforce_csrf_checks=True)

    def __call__(self, method, path, body=None, *, status=None, content_type="application/json"):
        options = {} if body is None else {"data": body, "content_type": content_type}
        reply = getattr(self.client, method.lower())(f"/api/v1/{path}", **options)
        assert reply.status_code == status if status else reply.status_code < 300, reply.content
        if reply.streaming:
            return reply.getvalue()
        if reply.status_code < 300:
            assert_in_schema(method, reply.wsgi_request.path, reply)
        else:
            assert reply.json().keys() == {"code", "message", "details"}
        return reply.json() if reply.get("Content-Type") == "application/json" else reply.content

    def upload(self, path, form, **options):
        """Each pair of a name and its bytes is a file."""

        def part(value):
            if isinstance(value, list):
                return [part(each) for each in value]
            return SimpleUploadedFile(*value) if isinstance(value, tuple) else value

        form = {key: part(value) for key, value in form.items()}
        return self("POST", path, form, content_type=MULTIPART_CONTENT, **options)

    def workbook(self, path):
        """All its cells, with the figures that it stores."""
        book = openpyxl.load_workbook(io.BytesIO(self("GET", path)), data_only=True)
        return [cell for sheet in book for row in sheet.values for cell in row if cell is not None]

    def list(self, path):
        return self("GET", path)["results"]


def send(api, here, readings, status=None, **options):
    body = {"series": [{"id": GAS, "unit": "Nm3", "readings": readings}], **options}
    return api("POST", here + "readings/", body, status=status)
