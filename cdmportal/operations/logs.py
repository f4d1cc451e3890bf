"""Structured logs: one JSON object a line, and one line for each request."""

import json
import logging
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("cdmportal.requests")

View = Callable[[HttpRequest], HttpResponse]

request_id: ContextVar[str] = ContextVar("request_id", default="")
_BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            **{name: value for name, value in vars(record).items() if name not in _BUILT_IN},
        }
        if request_id.get():
            entry["request_id"] = request_id.get()
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def log_requests(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        started, token = time.monotonic(), request_id.set(uuid.uuid4().hex[:16])
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id.get()
            if logger.isEnabledFor(logging.INFO):
                _log(request, response, round(1000 * (time.monotonic() - started)))
            return response
        finally:
            request_id.reset(token)

    return middleware


def _log(request: HttpRequest, response: HttpResponse, ms: int) -> None:
    # The route and not the path: an invitation's or a password reset's link is a secret.
    route = "/" + request.resolver_match.route if request.resolver_match else None
    details = {"method": request.method, "route": route, "status": response.status_code, "ms": ms}
    user = request.user.pk if response.status_code < 500 and hasattr(request, "user") else None
    logger.info("%s %s %s", request.method, route, response.status_code, extra={**details, "user": user})
