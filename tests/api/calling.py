from django.test import Client

from cdmportal.api.tokens import create_token


class Caller:
    """Calls the API with a token, checks the status, and gives the reply's JSON."""

    def __init__(self, user, **limits):
        self.token, self.secret = create_token(user, name="Logger", **limits)
        self.client = Client(headers={"authorization": f"Bearer {self.secret}"}, enforce_csrf_checks=True)

    def __call__(self, method, path, body=None, *, status=None, content_type="application/json"):
        options = {} if body is None else {"data": body, "content_type": content_type}
        reply = getattr(self.client, method.lower())(f"/api/v1/{path}", **options)
        assert reply.status_code == status if status else reply.status_code < 300, reply.content
        if reply.streaming:
            return reply.getvalue()
        if reply.status_code >= 400:
            assert reply.json().keys() == {"code", "message", "details"}
        return reply.json() if reply.get("Content-Type") == "application/json" else reply.content

    def list(self, path):
        return self("GET", path)["results"]
