"""Lists the site's routes, and tells how each answers each role."""

import re

from django.db import connection
from django.test import Client
from django.urls import URLResolver, get_resolver

from cdmportal.api.tokens import create_token
from projects.models import AuditEntry
from tests.access.world import undone

ROLES = ["anonymous", "outsider", "observer", "participant", "validator", "administrator"]


def all_routes(patterns=None, prefix=""):
    """Each route as the table writes it, with the methods to try."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\(\?P(<\w+>)[^)]*\)|<\w+:(\w+>)|[$^]", _plain_name, str(pattern.pattern))
        if isinstance(pattern, URLResolver):
            yield from all_routes(pattern.url_patterns, route)
        elif route.startswith("api/v1/") and hasattr(pattern.callback, "cls"):
            yield route, [method.upper() for method in pattern.callback.cls.http_method_names]
        else:
            yield route, ["GET", "POST"]


def _plain_name(found):
    return found[1] or (f"<{found[2]}" if found[2] else "")


class Visitor:
    """Uses a token for the API and a session for the rest, as people do."""

    def __init__(self, user):
        self.client = Client(raise_request_exception=False)
        self.token, self.session = {}, {}
        if user:
            self.client.force_login(user)
            self.token = {"authorization": f"Bearer {create_token(user, name='Walk')[1]}"}
            self.session = {"cookie": f"sessionid={self.client.cookies['sessionid'].value}"}

    def ask(self, method, address, fields):
        headers = self.token if address.startswith("/api/v1/") else self.session
        self.client.cookies.clear()
        body = (
            {} if method == "GET" else {"data": fields, "content_type": "application/x-www-form-urlencoded"}
        )
        with undone():
            entries = _audit_length()
            response = self.client.generic(method, f"{address}?{fields}", headers=headers, **body)
            response.changed_something = _audit_length() != entries
        return response


def _audit_length():
    with connection.cursor() as cursor:  # thousands of times, for which the ORM is too slow
        cursor.execute(f"SELECT COUNT(*) FROM {AuditEntry._meta.db_table}")
        return cursor.fetchone()[0]


def answer_of(response):
    if response.status_code == 401 or re.match(
        r"/(accounts|admin)/login/\?next=", response.get("Location", "")
    ):
        return "sign in"
    if response.status_code >= 500:
        return "fault"
    return {403: "forbidden", 404: "hidden", 405: "no such method"}.get(response.status_code, "admitted")
